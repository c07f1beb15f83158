clause: 5.3.3
name: {zh: 输入阻抗, en: Input impedance}
requirement: {zh: 不小于 2.5 MΩ，且信号降幅不超过 20 %。, en: "At least 2.5 MΩ, and the signal drops by no more than 20 %."}
method:
  zh: 在 0.67 Hz 和 40 Hz 下记录通道高度 80 % 的正弦波；串入 620 kΩ ∥ 4.7 nF，分别加 ±300 mV 后再测。
  en: >-
    Record a sine that fills 80 % of the channel, at 0.67 Hz and at 40 Hz. Insert 620 kΩ ∥ 4.7 nF and measure
    again with +300 mV and with −300 mV.
points:
  - key: $lead/${hz}Hz
    label: $lead · $hz Hz
    each: [leads, [{hz: 0.67, dwell: 6}, {hz: 40, dwell: 1}]]
    when: {leads: $lead}
readings:
  reference_mm:
    label: {zh: 参考幅度, en: Reference height}
    measure: &sine {quantity: sine, leads: [$lead]}
    usual: &height {calc: product, of: [$width_mm, 0.8]}
    reference: yes
  plus300_mm: {label: {zh: +300 mV 时幅度, en: Height at +300 mV}, measure: *sine, usual: *height}
  minus300_mm: {label: {zh: −300 mV 时幅度, en: Height at −300 mV}, measure: *sine, usual: *height}
# The requirement says 2.5 MΩ and the method 20 %, which is 2.48 MΩ. Both must hold.
results:
  drop_pct:
    label: {zh: 衰减, en: Drop}
    calc: drop
    of: [[plus300_mm, minus300_mm], reference_mm]
    limit: {max: 20}
  impedance_megohm:
    label: {zh: 输入阻抗, en: Impedance}
    calc: impedance
    of: [[plus300_mm, minus300_mm], reference_mm, 0.62]
    limit: {min: 2.5}
    places: 2
set_up:
  say: {zh: 测量正弦波的峰谷值。, en: Measure the sine from peak to valley.}
  bench:
    circuit: {drive: [$electrode], signal: {shape: sine, hz: $hz, mv: {calc: product, of: [$width_mm, 0.08]}}}
  settle_s: 2
  dwell_s: $dwell
steps:
  - take: [reference_mm]
  - {take: [plus300_mm], bench: {circuit: {series: 620k, offset_mv: 300}}}
  - {take: [minus300_mm], bench: {circuit: {series: 620k, offset_mv: -300}}}
