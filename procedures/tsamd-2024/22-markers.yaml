clause: 5.3.14
when: {markers: yes}
name: {zh: 时间和事件标记, en: Time and event markers}
requirement:
  zh: 非预期偏转不大于 0.5 mm，时间标记误差在 2 % 以内。
  en: Unwanted deflection of at most 0.5 mm, and time markers within 2 %.
method:
  zh: 记录带标记的报告，测量标记在各导联引起的偏转和相邻两个时间标记的间隔。
  en: Record with markers. Measure the deflection that they cause in each lead, and the interval between two.
points:
  - {key: $lead, each: [leads], when: {leads: $lead}}
readings:
  deflection_mm:
    label: {zh: 非预期偏转, en: Unwanted deflection}
    measure: {quantity: marker_deflection, leads: [$lead]}
    usual: [0, 1.5]
    signed: yes
    limit: {max: 0.5}
  interval_mm:
    label: {zh: 时间标记间隔, en: Marker interval}
    measure: {quantity: marker_interval, leads: [$lead], count: $marker_period_s}
    usual: {calc: product, of: [25, $marker_period_s]}
results:
  error_pct: {label: {zh: 误差, en: Error}, calc: change, of: [interval_mm, 25, $marker_period_s], limit: {within: 2}}
set_up:
  say:
    zh: 记录时按一次事件标记。测量标记引起的偏转，以及相邻两个时间标记的间隔。
    en: Press the event marker while recording. Measure the deflection that markers cause, and the interval between two time markers.
  bench: {circuit: {drive: [$electrode]}}
  settle_s: 1
  dwell_s: {calc: product, of: [2, $marker_period_s]}
