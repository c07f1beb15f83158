clause: "5.9, 7.4.5.1"
when: {spo2: yes}
name: {zh: 脉搏血氧饱和度示值重复性, en: SpO2 repeatability}
requirement: {zh: 70 %～84 % 内不大于 3 %，85 %～100 % 内不大于 2 %。, en: "At most 3 % from 70 to 84 %, and 2 % from 85 to 100 %."}
method:
  zh: 选好探头的 R 曲线，脉率 75 次/min，在 70 %、90 %、100 % 各测 6 次，计算实验标准差。
  en: With the probe's R-curve and a pulse of 75/min, read 70, 90 and 100 % six times each, and take the sample deviation.
points:
  - {key: spo2_$pct, label: $pct %, each: [[{pct: 70, most: 3}, {pct: 90, most: 2}, {pct: 100, most: 2}]]}
readings:
  n${n}_pct:
    each: [{n: 6}]
    label: {zh: 第 $n 次, en: Measurement $n}
    measure: spo2
    usual: [{calc: difference, of: [$pct, 15]}, 100]
    # A dead module that shows 0 six times would repeat perfectly.
    reference: yes
results:
  repeatability_pct:
    label: {zh: 重复性, en: Repeatability}
    calc: sample_deviation
    of: [n1_pct, n2_pct, n3_pct, n4_pct, n5_pct, n6_pct]
    limit: {max: $most}
    places: 2
set_up:
  say: {zh: 第 $n 次，共 6 次。读取血氧饱和度示值。, en: Measurement $n of 6. Read the SpO2.}
  bench: {patient: {spo2_pct: $pct, pulse_bpm: 75, r_curve: $r_curve}}
  dwell_s: 5
steps:
  # Only the first has a new saturation to wait for.
  - {each: [{n: [1]}], take: [n1_pct], settle_s: 20}
  - {each: [{n: [2, 3, 4, 5, 6]}], take: ["n${n}_pct"], settle_s: 5}
