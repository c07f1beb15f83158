clause: "3.1.4, 5.3.3.4"
name: {zh: 扫描速度误差, en: Sweep speed}
requirement: {zh: 最大允许误差 ±10 %。, en: Within ±10 %.}
method:
  zh: 输入 1 mV、周期 1 s 的方波，测量屏幕最左、中间和最右各一个周期，取偏差最大者。
  en: Apply a 1 mV square wave with a period of 1 s. Measure one period at the left, middle and right, and take the worst.
points:
  - {key: speed$speed, label: $speed mm/s, each: [speeds]}
readings:
  left_mm: {label: {zh: 最左一个周期, en: Leftmost period}, measure: periods, usual: $speed}
  middle_mm: {label: {zh: 中间一个周期, en: Middle period}, measure: periods, usual: $speed}
  right_mm: {label: {zh: 最右一个周期, en: Rightmost period}, measure: periods, usual: $speed}
results:
  error_pct: {label: {zh: 相对误差, en: Error}, calc: change, of: [[left_mm, middle_mm, right_mm], $speed], limit: {within: 10}}
set_up:
  say:
    zh: 在屏幕的最左、中间和最右，各测量一个完整周期的长度。
    en: Measure one whole period at the left of the screen, one in the middle and one at the right.
  bench: {circuit: {drive: [F], signal: {shape: square, mv: 1, hz: 1}}}
  unit: {speed: $speed}
  settle_s: 2
  dwell_s: 8
