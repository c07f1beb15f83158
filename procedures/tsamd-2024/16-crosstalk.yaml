clause: 5.3.8
name: {zh: 通道串扰, en: Crosstalk}
requirement: {zh: 小于 0.5 mm。, en: Less than 0.5 mm.}
method:
  zh: 依次向各电极输入 2.5 mV、30 Hz 三角波，测量与该电极无关的导联的输出。
  en: Apply a 2.5 mV, 30 Hz triangle to each electrode in turn, and measure the leads that it does not feed.
passes_when_flat: yes
points:
  - key: $driven/$lead
    label: $driven → $lead
    each:
      - - {driven: F, drive: [F, C1], lead: I}
        - {driven: L, drive: [L], lead: II}
        - {driven: R, drive: [R], lead: III}
    when: {leads: $lead}
  - key: $driven/$lead
    label: $driven → $lead
    each:
      - {n: 6}
      - [{driven: C$n, drive: [C$n], when: {leads: V$n}}]
      - leads
    when: {leads: $lead}
    unless: {lead: V$n}
  - key: $driven/$lead
    label: $driven → $lead
    each:
      - {n: 6}
      - [{driven: C$n, drive: [C$n], when: {leads: V$n}}]
      - {lead: [X, Y]}
    when: {frank_leads: yes}
readings:
  amplitude_mm:
    label: {zh: 峰谷值, en: Peak to valley}
    measure: {quantity: span, leads: [$lead]}
    usual: [0, 1.5]
    limit: {below: 0.5}
results:
  crosstalk_pct: {label: {zh: 串扰, en: Crosstalk}, calc: percentage, of: [amplitude_mm, 25]}
set_up:
  say: {zh: 测量下列导联的峰谷值。它们应接近直线。, en: Measure these leads from peak to valley. They should be nearly flat.}
  bench: {circuit: {drive: $drive, signal: {shape: triangle, mv: 2.5, hz: 30}, offset_mv: 300}}
  settle_s: 2
  dwell_s: 2
