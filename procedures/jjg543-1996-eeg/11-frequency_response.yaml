clause: "11.2, 38"
name: {zh: 幅频特性, en: Frequency response}
requirement: {zh: 1 Hz～60 Hz 内相对 10 Hz 为 ±10 %。, en: "From 1 to 60 Hz, within ±10 % of the height at 10 Hz."}
method:
  zh: 关闭滤波器，保持正弦波幅值不变，把各频率的记录幅度与 10 Hz 时比较。
  en: With the filters off and the sine's size unchanged, compare the height at each frequency with that at 10 Hz.
points:
  - key: ch$n/${hz}Hz
    label: {zh: 第 $n 道 · $hz Hz, en: Channel $n · $hz Hz}
    each: [{n: $channels}, {hz: [1, 5, 10, 20, 30, 40, 50, 60]}]
readings:
  amplitude_mm: {label: {zh: 记录幅度, en: Height}, measure: {quantity: sine, leads: [ch$n]}, usual: 10}
results:
  deviation_pct:
    label: {zh: 相对 10 Hz, en: Against 10 Hz}
    calc: change
    of: &heights [amplitude_mm, amplitude_mm@ch$n/10Hz]
    limit: {within: 10}
  deviation_db: {label: {zh: 折合分贝, en: In decibels}, calc: decibels, of: *heights, places: 2}
set_up:
  say: {zh: 测量各道正弦波的峰谷值。, en: Measure the sine in each channel from peak to valley.}
  bench: {circuit: {drive: [F], signal: {shape: sine, mv: 0.1, hz: $hz}}}
  settle_s: 2
  dwell_s: 4
