clause: "3.1.3, 5.3.3.3"
when: {kind: [initial, subsequent]}
# With the other items of the rig, so that the leads are moved less often.
after: cmrr
name: {zh: 噪声电平, en: Noise}
requirement: {zh: 折合到输入端不大于 30 µV（峰峰值）。, en: At most 30 µV peak to valley at the input.}
method:
  zh: 各输入端经 51 kΩ ∥ 47 nF 接 N 端，在 20 mm/mV 下测量噪声幅度。
  en: With every input on N through 51 kΩ ∥ 47 nF, measure the noise at 20 mm/mV.
passes_when_flat: yes
readings:
  amplitude_mm: {label: {zh: 最大峰谷值, en: Largest peak to valley}, measure: {quantity: span, leads: [I, II, III]}, usual: [0, 1.8]}
results:
  noise_uv: {label: {zh: 噪声, en: Noise}, calc: microvolts, of: [amplitude_mm, 20], limit: {max: 30}}
set_up:
  say:
    zh: 不要触碰电缆，测量 I、II、III 导联里最大的峰谷值。
    en: Leave the cable alone, and measure the largest peak-to-valley height of leads I, II and III.
  bench: {cmrr: {imbalance: [R, L, F]}}
  unit: {gain: 20}
  settle_s: 3
  dwell_s: 10
