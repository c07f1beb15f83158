clause: "7.1, 29"
name: {zh: 内定标电压, en: Internal calibrator}
requirement: {zh: 误差 ±5 %。, en: "Within ±5 %."}
method:
  zh: 先描记 1 Hz 标准方波，再在相同设置下描记等值的内定标电压，比较两者的幅度。
  en: Record a 1 Hz square wave from the bench, then the unit's own calibration pulse of the same size, and compare.
readings:
  reference_mm:
    label: {zh: 标准方波幅度, en: Height of the bench's square wave}
    measure: square
    usual: 10
    reference: yes
  internal_mm:
    label: {zh: 内定标幅度, en: Height of the internal pulse}
    measure: {quantity: calibrator, nominal: 1000}
    usual: 10
results:
  error_pct:
    label: {zh: 相对误差, en: Error}
    calc: change
    of: [internal_mm, reference_mm]
    limit: {within: 5}
    rebuilt: yes
set_up:
  bench: {circuit: {drive: [F]}}
  settle_s: 2
  dwell_s: 4
steps:
  - take: [reference_mm]
    say: {zh: 测量 II 导联方波跳变沿的高度。, en: Measure the height of an edge in lead II.}
    bench: {circuit: {signal: {shape: square, hz: 1, mv: 1}}}
  - take: [internal_mm]
    say:
      zh: 按下 1 mV 定标键，测量定标脉冲的高度。
      en: Press the 1 mV calibration key, and measure the height of its pulse.
