clause: 5.2.1
category: general
name: {zh: 心电图显示功能, en: ECG display}
requirement: {zh: 输入正常心电信号时，屏幕正确显示心电图。, en: A normal ECG signal is displayed correctly.}
method: {zh: 输入模拟心电信号，观察屏幕。, en: Apply a simulated ECG and watch the screen.}
readings:
  ok: {label: {zh: 波形显示正常, en: The ECG is displayed correctly}}
set_up:
  say: {zh: 观察屏幕：应显示每分钟 60 次的心电波形。, en: The screen should show an ECG at 60 beats a minute.}
  bench: {patient: {ecg: {shape: sinus, mv: 1, bpm: 60}}}
  settle_s: 2
