clause: "3.1.5, 5.3.3.5"
when: {kind: initial}
name: {zh: 输入回路电流, en: Input current}
requirement: {zh: 各输入回路不大于 0.1 µA。, en: At most 0.1 µA in each input.}
method:
  zh: 在输入回路中串入 10 kΩ 取样电阻，由基线的跳变算出电流。
  en: Switch 10 kΩ into the input, and work out the current from the step in the baseline.
passes_when_flat: yes
points:
  - {key: $lead, each: [leads]}
readings:
  deflection_mm:
    label: {zh: 基线跳变, en: Step in the baseline}
    measure: {quantity: deflection, leads: [$lead]}
    usual: [0, 25]
    signed: yes
results:
  # mm ÷ 10 mm/mV ÷ 10 kΩ
  current_ua: {label: {zh: 输入回路电流, en: Current}, calc: quotient, of: [deflection_mm, 10, 10], limit: {max: 0.1}, places: 3}
set_up:
  say:
    zh: 观察 $lead 导联，测量 10 kΩ 电阻接入瞬间基线跳变的高度。
    en: Watch lead $lead, and measure the step in its baseline as the 10 kΩ is switched in.
  before: {circuit: {drive: [$electrode]}}
  bench: {circuit: {drive: [$electrode], series: 10k}}
  settle_s: 3
  dwell_s: 3
