clause: "17.2, 42"
name: {zh: 噪声, en: Noise}
requirement: {zh: 峰峰值不大于 3 µV。, en: At most 3 µV peak to valley.}
method:
  zh: 各输入端接入 4.7 kΩ，在最高灵敏度、最宽频带下描记 10 s。
  en: With 4.7 kΩ at every input, record 10 s at the highest sensitivity and the widest band.
passes_when_flat: yes
points:
  - {key: ch$n, label: {zh: 第 $n 道, en: Channel $n}, each: [{n: $channels}]}
readings:
  amplitude_mm:
    label: {zh: 最大峰谷值, en: Largest peak to valley}
    measure: {quantity: span, leads: [ch$n]}
    usual: [0, {calc: quotient, of: [10, $max_sensitivity]}]
results:
  noise_uv:
    label: {zh: 噪声, en: Noise}
    calc: product
    of: [amplitude_mm, $max_sensitivity]
    limit: {max: 3}
set_up:
  say:
    zh: 不要触碰电缆，测量倒计时期间每一道最大的峰谷值。
    en: Leave the cable alone, and measure the largest peak-to-valley height of each channel over the countdown.
  # Table 2's skin impedance is 4.7 kΩ. The thermal noise of the rig's 51 kΩ would use up much of the limit.
  bench: {resistor: {kohm: 4.7}}
  unit: {sensitivity: $max_sensitivity}
  settle_s: 5
  dwell_s: 10
