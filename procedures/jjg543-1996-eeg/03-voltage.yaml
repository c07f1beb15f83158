clause: "2, 30"
name: {zh: 电压测量, en: Voltage}
requirement: {zh: 误差不超出 ±10(1 + 5 µV / U) %。, en: Within ±10(1 + 5 µV / U) %.}
method:
  zh: 输入 10 Hz 方波，在六挡灵敏度下各测三个电压。
  en: Apply a 10 Hz square wave at three voltages for each of six sensitivities.
points:
  - key: &key sens$sensitivity/${uv}uV
    label: &label $sensitivity µV/mm · $uv µV
    each: [[{sensitivity: 1}], {uv: [5, 10, 20]}, all_channels]
  - {key: *key, label: *label, each: [[{sensitivity: 5}], {uv: [25, 50, 100]}, all_channels]}
  - {key: *key, label: *label, each: [[{sensitivity: 10}], {uv: [50, 100, 200]}, all_channels]}
  - {key: *key, label: *label, each: [[{sensitivity: 20}], {uv: [100, 200, 400]}, all_channels]}
  - {key: *key, label: *label, each: [[{sensitivity: 50}], {uv: [250, 500, 1000]}, all_channels]}
  - {key: *key, label: *label, each: [[{sensitivity: 100}], {uv: [500, 1000, 2000]}, all_channels]}
readings:
  amplitude_mm:
    label: {zh: 记录幅度（最差道）, en: Height (worst channel)}
    measure: {quantity: square, leads: $all, nominal: $uv}
    usual: &height {calc: quotient, of: [$uv, $sensitivity]}
results:
  error_pct:
    label: {zh: 相对误差, en: Error}
    calc: change
    of: [amplitude_mm, *height]
    limit: {within: {calc: widened, of: [10, 5, $uv]}}
    rebuilt: yes
set_up:
  say:
    zh: 测量各道方波跳变沿的高度，不计过冲，输入偏差最大的一道。
    en: Measure the height of an edge in each channel, leaving out any overshoot, and enter the one furthest out.
  bench: {circuit: {drive: [F], signal: {shape: square, mv: {calc: quotient, of: [$uv, 1000]}, hz: 10}}}
  unit: {sensitivity: $sensitivity}
  settle_s: 2
  dwell_s: 2
