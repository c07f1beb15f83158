clause: "7.2, 29"
name: {zh: 定标电压, en: Internal calibrator}
requirement: {zh: 误差 ±5 % 或 ±2 µV，取其大者。, en: "Within ±5 % or ±2 µV, whichever is larger."}
method:
  zh: 先描记 1 Hz 标准方波，再在相同设置下描记等值的内定标电压，比较两者的幅度。
  en: Record a 1 Hz square wave from the bench, then the unit's own calibration pulse of the same size, and compare.
points:
  - key: ${uv}uV
    label: $uv µV
    # 2 µV is 10 % of 20 µV. Each sensitivity makes its pulse 10 mm high.
    each: [[{uv: 20, sensitivity: 2, most: 10}, {uv: 100, sensitivity: 10, most: 5}], all_channels]
readings:
  reference_mm:
    label: {zh: 标准方波幅度, en: Height of the bench's square wave}
    measure: {quantity: square, leads: [ch1]}
    usual: 10
    reference: yes
  internal_mm:
    label: {zh: 内定标幅度（最差道）, en: Height of the internal pulse (worst channel)}
    measure: {quantity: calibrator, leads: $all, nominal: $uv}
    usual: 10
results:
  error_pct:
    label: {zh: 相对误差, en: Error}
    calc: change
    of: [internal_mm, reference_mm]
    limit: {within: $most}
    rebuilt: yes
set_up:
  bench: {circuit: {drive: [F]}}
  unit: {sensitivity: $sensitivity}
  settle_s: 2
  dwell_s: 4
steps:
  - take: [reference_mm]
    say: {zh: 测量第 1 道方波跳变沿的高度。, en: Measure the height of an edge in channel 1.}
    bench: {circuit: {signal: {shape: square, hz: 1, mv: {calc: quotient, of: [$uv, 1000]}}}}
  - take: [internal_mm]
    say:
      zh: 按下 $uv µV 定标键，测量定标脉冲的高度。
      en: Press the $uv µV calibration key, and measure the height of its pulse.
