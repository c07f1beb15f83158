clause: "16.2, 41"
name: {zh: 基线漂移, en: Baseline drift}
requirement: {zh: 60 s 内不大于 1 mm。, en: At most 1 mm in 60 s.}
method:
  zh: 各输入端接中线，在 100 µV/mm 下描记 60 s，测量基线的变化。
  en: With every input on neutral, record 60 s at 100 µV/mm and measure how far the baseline moves.
passes_when_flat: yes
points: [{each: [all_channels]}]
readings:
  drift_mm:
    label: {zh: 最大漂移, en: Largest drift}
    measure: {quantity: drift, leads: $all}
    usual: [0, 3]
    signed: yes
    limit: {max: 1}
set_up:
  say:
    zh: 倒计时期间不要触碰电缆。测量各道基线移动的最大距离。
    en: Leave the cable alone during the countdown. Measure the furthest that any baseline has moved.
  bench: {circuit: {}}
  unit: {sensitivity: 100, speed: 15}
  settle_s: 5
  dwell_s: 60
