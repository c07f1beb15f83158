clause: "5.7, 7.4.4.3"
when: {nibp: yes}
name: {zh: 血压示值重复性, en: Blood pressure repeatability}
requirement: {zh: 不大于 3 mmHg（0.4 kPa）。, en: At most 3 mmHg (0.4 kPa).}
method:
  zh: 模拟 150/100 mmHg、80 次/min，测量 5 次，极差除以 2.33。
  en: Simulate 150/100 mmHg at 80/min, measure five times, and divide the range by 2.33.
points:
  - key: $side
    label: $name
    each:
      - pressure
      - - {side: systolic, mmhg: 150, name: {zh: 收缩压, en: Systolic}}
        - {side: diastolic, mmhg: 100, name: {zh: 舒张压, en: Diastolic}}
readings:
  n${n}_$p:
    each: [{n: 5}]
    label: {zh: 第 $n 次, en: Measurement $n}
    measure: $side
    usual: {calc: product, of: [$mmhg, $per_mmhg]}
    # A dead module that shows 0 five times would repeat perfectly.
    reference: yes
results:
  repeatability_$p:
    label: {zh: 重复性, en: Repeatability}
    calc: repeatability_by_range
    of: [2.33, n1_$p, n2_$p, n3_$p, n4_$p, n5_$p]
    limit: {max: $tolerance}
    places: 2
steps:
  - each: [{n: 5}]
    take: ["n${n}_$p"]
    say:
      zh: 第 $n 次，共 5 次。启动一次血压测量，读取收缩压和舒张压。
      en: Measurement $n of 5. Start a blood pressure measurement, and read the systolic and the diastolic.
    bench: {patient: {nibp_mmhg: [150, 100], pulse_bpm: 80}}
    settle_s: 5
    dwell_s: 40
