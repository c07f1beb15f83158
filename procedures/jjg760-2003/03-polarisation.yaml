clause: "3.1.2, 5.3.3.2"
when: {kind: initial}
name: {zh: 极化电压引起的电压测量偏差, en: Polarisation voltage}
requirement: {zh: 加 ±300 mV 时幅度变化不超过 ±5 %。, en: ±300 mV changes the height by at most ±5 %.}
method:
  zh: 输入 1 mV 方波，再分别叠加 +300 mV 和 −300 mV，取幅度变化较大者。
  en: Apply a 1 mV square wave alone, on +300 mV and on −300 mV, and take the larger change in its height.
readings:
  reference_mm: {label: {zh: 无极化电压时幅度, en: Height with no offset}, measure: square, usual: 10, reference: yes}
  plus300_mm: {label: {zh: +300 mV 时幅度, en: Height at +300 mV}, measure: square, usual: 10}
  minus300_mm: {label: {zh: −300 mV 时幅度, en: Height at −300 mV}, measure: square, usual: 10}
results:
  change_pct:
    label: {zh: 相对偏差, en: Change}
    calc: change
    of: [[plus300_mm, minus300_mm], reference_mm]
    limit: {within: 5}
set_up:
  say: {zh: 待基线回到中央，测量 II 导联跳变沿的高度。, en: "Once the baseline is back, measure the height of an edge in lead II."}
  bench: {circuit: {drive: [F], signal: {shape: square, mv: 1, hz: 2.5}}}
  settle_s: 10
  dwell_s: 3
steps:
  - {take: [reference_mm], settle_s: 2}
  - {take: [plus300_mm], bench: {circuit: {offset_mv: 300}}}
  - {take: [minus300_mm], bench: {circuit: {offset_mv: -300}}}
