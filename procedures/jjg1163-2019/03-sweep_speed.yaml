clause: "5.2, 7.4.3.2"
when: {ecg: yes}
name: {zh: 扫描速度误差, en: Sweep speed}
requirement: {zh: 最大允许误差 ±10 %。, en: Within ±10 %.}
method:
  zh: 输入 1 mV、2 Hz 方波，25 mm/s 时测量 4 个周期的宽度，50 mm/s 时测量 2 个周期。
  en: Apply a 1 mV, 2 Hz square wave. Measure four periods at 25 mm/s, and two at 50 mm/s.
points:
  - key: speed$speed
    label: $speed mm/s
    each: [[{speed: 25, periods: 4, seconds: 2}, {speed: 50, periods: 2, seconds: 1, when: {speed50: yes}}]]
readings:
  length_mm: {label: {zh: 显示宽度, en: Width}, measure: {quantity: periods, count: $periods}, usual: 50}
results:
  speed_mm_per_s: {label: {zh: 扫描速度, en: Measured speed}, calc: quotient, of: [length_mm, $seconds], places: 2}
  error_pct: {label: {zh: 误差, en: Error}, calc: setting_error, of: [speed_mm_per_s, $speed], limit: {within: 10}}
set_up:
  say:
    zh: 有冻结功能的先冻结波形，在屏幕上测量 $periods 个完整周期的宽度，然后解除冻结。
    en: Freeze the trace if the monitor can, and measure $periods whole periods on the screen. Then unfreeze.
  bench: {patient: {ecg: {shape: square, mv: 1, hz: 2}}}
  unit: {gain: 10, speed: $speed}
  settle_s: 2
  dwell_s: 3
