clause: "17.1, 42"
name: {zh: 噪声, en: Noise}
requirement: {zh: 峰峰值不大于 15 µV。, en: At most 15 µV peak to valley.}
method:
  zh: 各输入端接入 51 kΩ ∥ 47 nF，在最高灵敏度、最宽频带下描记 10 s。
  en: With 51 kΩ ∥ 47 nF at every input, record 10 s at the highest sensitivity and the widest band.
passes_when_flat: yes
readings:
  amplitude_mm:
    label: {zh: 最大峰谷值, en: Largest peak to valley}
    measure: {quantity: span, leads: [I, II, III, aVR, aVL, aVF, V1, V2, V3, V4, V5, V6]}
    usual: [0, {calc: product, of: [$max_gain, 0.05]}]
results:
  noise_uv:
    label: {zh: 噪声, en: Noise}
    calc: microvolts
    of: [amplitude_mm, $max_gain]
    limit: {max: 15}
set_up:
  say:
    zh: 不要触碰电缆，测量倒计时期间所有导联里最大的峰谷值。
    en: Leave the cable alone, and measure the largest peak-to-valley height of any lead over the countdown.
  bench: {cmrr: {imbalance: [R, L, F, C1, C2, C3, C4, C5, C6]}}
  unit: {gain: $max_gain}
  settle_s: 5
  dwell_s: 10
