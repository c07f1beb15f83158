clause: "3, 31"
name: {zh: 灵敏度（增益）, en: Sensitivity}
requirement: {zh: 各挡误差 ±5 %。, en: Within ±5 % at every step.}
method:
  zh: 每挡输入应描记为 10 mm 的 10 Hz 正弦波，由记录幅度算出实际灵敏度。
  en: At each step, apply the 10 Hz sine that should draw 10 mm, and work out the sensitivity from its height.
points:
  - {key: sens$sensitivity, label: $sensitivity µV/mm, each: [{sensitivity: $sensitivities}, all_channels]}
readings:
  amplitude_mm:
    label: {zh: 记录幅度（最差道）, en: Height (worst channel)}
    measure: {quantity: sine, leads: $all, nominal: &input {calc: product, of: [10, $sensitivity]}}
    usual: 10
results:
  sensitivity_uv_per_mm:
    label: {zh: 实测灵敏度, en: Measured sensitivity}
    calc: quotient
    of: [*input, amplitude_mm]
    places: 2
  error_pct:
    label: {zh: 相对误差, en: Error}
    calc: setting_error
    of: [sensitivity_uv_per_mm, $sensitivity]
    limit: {within: 5}
    rebuilt: yes
set_up:
  say:
    zh: 测量各道正弦波的峰谷值，输入偏离 10 mm 最远的一道。
    en: Measure the sine in each channel from peak to valley, and enter the one furthest from 10 mm.
  bench: {circuit: {drive: [F], signal: {shape: sine, hz: 10, mv: {calc: quotient, of: [*input, 1000]}}}}
  unit: {sensitivity: $sensitivity}
  settle_s: 2
  dwell_s: 2
