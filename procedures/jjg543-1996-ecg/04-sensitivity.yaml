clause: "3, 31"
name: {zh: 灵敏度（增益）, en: Sensitivity}
requirement: {zh: 各挡误差 ±5 %。, en: Within ±5 % at every step.}
method:
  zh: 每挡输入应描记为 10 mm 的 10 Hz 正弦波，由记录幅度算出实际灵敏度。
  en: At each step, apply the 10 Hz sine that should draw 10 mm, and work out the sensitivity from its height.
points:
  - {key: gain$gain, label: $gain mm/mV, each: [{gain: $gains}]}
readings:
  amplitude_mm:
    label: {zh: 记录幅度, en: Height}
    measure: sine
    usual: 10
results:
  sensitivity_mm_per_mv:
    label: {zh: 实测灵敏度, en: Measured sensitivity}
    calc: quotient
    of: [amplitude_mm, &input {calc: quotient, of: [10, $gain]}]
    places: 2
  error_pct:
    label: {zh: 相对误差, en: Error}
    calc: setting_error
    of: [sensitivity_mm_per_mv, $gain]
    limit: {within: 5}
    rebuilt: yes
set_up:
  say:
    zh: 测量 II 导联正弦波的峰谷值。
    en: Measure the sine in lead II from peak to valley.
  bench: {circuit: {drive: [F], signal: {shape: sine, hz: 10, mv: *input}}}
  unit: {gain: $gain}
  settle_s: 2
  dwell_s: 2
