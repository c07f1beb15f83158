clause: "10.1, 37"
name: {zh: 时间常数, en: Time constant}
requirement: {zh: 不小于 3.2 s。, en: At least 3.2 s.}
method:
  zh: 在最高走纸速度下描记 0.1 Hz 方波，测量幅度降到起始值 36.8 % 所走的距离。
  en: Record a 0.1 Hz square wave at the fastest speed, and measure the paper that passes while an edge falls to 36.8 %.
hints:
  - zh: 到下一个跳变沿仍未降到 36.8 % 时，输入两个跳变沿之间的距离。
    en: If the next edge comes before the trace is down to 36.8 %, enter the length between the two edges.
readings:
  length_mm:
    label: {zh: 降到 36.8 % 的距离, en: Length to 36.8 %}
    measure: decay
    usual: 180
results:
  time_constant_s:
    label: {zh: 时间常数, en: Time constant}
    calc: quotient
    of: [length_mm, 50]
    limit: {min: 3.2}
    places: 2
set_up:
  say:
    zh: 从一个跳变沿起，沿走纸方向量到波形降为起始高度 36.8 % 的位置。
    en: From an edge, measure along the paper to where the trace has fallen to 36.8 % of its starting height.
  bench: {circuit: {drive: [F], signal: {shape: square, mv: 1, hz: 0.1}}}
  unit: {speed: 50}
  settle_s: 10
  dwell_s: 30
