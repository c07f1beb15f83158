clause: "18, 43"
name: {zh: 极间电阻测量, en: Electrode resistance}
requirement: {zh: 误差 ±20 %。, en: Within ±20 %.}
method:
  zh: 在输入端依次接入 1、5、20、50 kΩ 电阻，读取各道的极间电阻示值。
  en: Put 1, 5, 20 and 50 kΩ across the inputs in turn, and read each channel's resistance meter.
points:
  - key: ch$n/${kohm}k
    label: {zh: 第 $n 道 · $kohm kΩ, en: Channel $n · $kohm kΩ}
    each: [{n: $channels}, {kohm: [1, 5, 20, 50]}]
readings:
  shown_kohm: {label: {zh: 示值, en: Shown}, measure: {quantity: electrode_resistance, leads: [ch$n]}, usual: $kohm}
results:
  error_pct: {label: {zh: 相对误差, en: Error}, calc: change, of: [shown_kohm, $kohm], limit: {within: 20}}
set_up:
  say: {zh: 切换到极间电阻测量挡，读取各道示值。, en: "Select the electrode resistance check, and read each channel."}
  bench: {resistor: {kohm: $kohm}}
  settle_s: 2
