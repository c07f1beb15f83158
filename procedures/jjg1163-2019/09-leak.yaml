clause: "5.8, 7.4.4.4"
when: {kind: initial, nibp: yes}
name: {zh: 气密性, en: Leak}
requirement: {zh: 压力泄漏率不大于 6 mmHg/min（0.8 kPa/min）。, en: The pressure falls by at most 6 mmHg/min (0.8 kPa/min).}
method:
  zh: 加压到 200 mmHg 后切断气源，稳压 1 min 读初始压力，再过 5 min 读终止压力。初始压力应为测量上限的 50 %～100 %。
  en: >-
    Pump to 200 mmHg and seal the line. Read the pressure after 1 min, and again 5 min later. The first reading
    must be 50 to 100 % of the range.
series_s: 600
points: [{each: [pressure]}]
readings:
  start_$p:
    label: {zh: 初始压力, en: Pressure at the start}
    measure: cuff_pressure
    usual: {calc: product, of: [200, $per_mmhg]}
    limit: {min: {calc: quotient, of: [$top, 2]}, max: $top}
  end_$p:
    label: {zh: 5 min 后压力, en: Pressure after 5 min}
    measure: cuff_pressure
    usual: {calc: product, of: [200, $per_mmhg]}
results:
  leak_${p}_per_min:
    label: {zh: 压力泄漏率, en: Leak rate}
    calc: loss_rate
    of: [start_$p, end_$p, 5]
    limit: {within: $leak}
    places: 2
set_up:
  bench: {patient: {sealed: yes}}
  unit: {mode: service}
steps:
  - take: [start_$p]
    say:
      zh: 保持排气阀关闭。稳压倒计时一结束，立即读取监护仪的压力。
      en: Keep the vent valve shut. Read the monitor's pressure as soon as the minute's countdown ends.
    before: {patient: {pressure_mmhg: 200}}
    settle_s: 15
    dwell_s: 60
  - take: [end_$p]
    say:
      zh: 不要触碰袖带和管路。5 min 倒计时一结束，立即读取监护仪的压力。
      en: Leave the cuff and the tubing alone. Read the monitor's pressure as soon as the five minutes end.
    dwell_s: 300
