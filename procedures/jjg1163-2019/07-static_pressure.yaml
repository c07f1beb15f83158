clause: "5.6, 7.4.4.2"
when: {nibp: yes}
name: {zh: 静态压力示值误差, en: Static pressure}
requirement:
  zh: 误差不超出 ±3 mmHg（±0.4 kPa）或示值的 ±2 %，取其大者。
  en: Within ±3 mmHg (±0.4 kPa) or ±2 % of the value shown, whichever is larger.
method:
  zh: 在量程内五个点上，同时读取模拟仪和监护仪的压力。
  en: At five points across the range, read the simulator's pressure and the monitor's together.
points:
  - {key: "${mmhg}mmHg", label: $mmhg mmHg, each: [pressure, {mmhg: [50, 100, 150, 200, 260]}]}
readings:
  reference_$p:
    label: {zh: 模拟仪压力, en: Simulator's pressure}
    measure: reference_pressure
    usual: &near [{calc: product, of: [$mmhg, $per_mmhg, 0.8]}, {calc: product, of: [$mmhg, $per_mmhg, 1.2]}]
    reference: yes
  shown_$p: {label: {zh: 监护仪示值, en: Monitor's pressure}, measure: cuff_pressure, usual: *near}
results:
  error_$p:
    label: {zh: 示值误差, en: Error}
    calc: difference
    of: [shown_$p, reference_$p]
    limit: {within: $tolerance, share: {pct: 2, of: shown_$p, rule: larger}}
set_up:
  say:
    zh: 待压力稳定后，同时读取模拟仪和监护仪的压力（$pressure_unit）。
    en: Once the pressure is steady, read the simulator and the monitor at the same moment, in $pressure_unit.
  bench: {patient: {pressure_mmhg: $mmhg}}
  unit: {mode: service}
  settle_s: 10
  dwell_s: 2
