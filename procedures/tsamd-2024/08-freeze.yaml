clause: 5.2.6
category: general
when: {freeze: yes}
name: {zh: 冻结心电图功能, en: Freeze}
requirement: {zh: 能冻结屏幕上的心电波形。, en: The trace on the screen can be frozen.}
method: {zh: 显示波形时按冻结键，波形应停止更新。, en: "With a trace running, press Freeze: it stops."}
readings:
  ok: {label: {zh: 波形停止更新, en: The trace stops}}
set_up:
  say: {zh: 按冻结键观察波形，然后解除冻结。, en: "Press Freeze and watch the trace, then unfreeze."}
  bench: {patient: {ecg: {shape: sinus, mv: 1, bpm: 60}}}
