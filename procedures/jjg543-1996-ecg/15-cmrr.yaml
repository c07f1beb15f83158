clause: "14.1, 44.1"
name: {zh: 共模抑制比, en: Common-mode rejection}
requirement: {zh: 各导联不小于 89 dB。, en: At least 89 dB in every lead.}
method:
  zh: 不接心电图机时把共模电压调到 10 V（有效值），接入后测量各导联的记录幅度。
  en: Trim the common-mode voltage to 10 V rms with the unit disconnected. Connect it and measure each lead.
passes_when_flat: yes
points:
  - {key: $lead, each: [leads]}
readings:
  amplitude_mm: {label: {zh: 峰谷值, en: Peak to valley}, measure: {quantity: span, leads: [$lead]}, usual: [0, 25]}
results:
  # 10 V rms is 28 300 mV from peak to valley, at 10 mm/mV.
  cmrr_db: {label: {zh: 共模抑制比, en: CMRR}, calc: rejection, of: [amplitude_mm, 28300, 10], limit: {min: 89}}
set_up:
  say: {zh: 测量下列导联的最大峰谷值。, en: Measure the largest peak-to-valley height of these leads.}
  # † Table 11 cannot be read. The imbalance goes into the electrode that Table 12 names for the lead.
  bench: {cmrr: {imbalance: [$electrode], volts: 10, hz: 50}}
  settle_s: 2
  dwell_s: 3
