clause: "16.1, 41"
name: {zh: 基线漂移, en: Baseline drift}
requirement: {zh: 60 s 内不大于 5 mm。, en: At most 5 mm in 60 s.}
method:
  zh: 各输入端接中线，在 20 mm/mV 下描记 60 s，测量基线的变化。
  en: With every input on neutral, record 60 s at 20 mm/mV and measure how far the baseline moves.
passes_when_flat: yes
readings:
  drift_mm:
    label: {zh: 最大漂移, en: Largest drift}
    measure: {quantity: drift, leads: [I, II, III, aVR, aVL, aVF, V1, V2, V3, V4, V5, V6]}
    usual: [0, 15]
    signed: yes
    limit: {max: 5}
set_up:
  say:
    zh: 倒计时期间不要触碰电缆。测量各道基线移动的最大距离。
    en: Leave the cable alone during the countdown. Measure the furthest that any baseline has moved.
  bench: {circuit: {}}
  unit: {gain: 20}
  settle_s: 10
  dwell_s: 60
