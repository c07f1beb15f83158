clause: "5.11, 7.4.6.1"
when: {kind: initial, etco2: yes}
name: {zh: 呼末二氧化碳浓度示值误差, en: End-tidal CO2}
requirement:
  zh: 误差不超出 ±(示值的 8 % + 3.2 mmHg)，或 ±(示值的 8 % + 0.43 kPa)。
  en: Within ±(8 % of the value shown + 3.2 mmHg), or ±(8 % + 0.43 kPa).
method:
  zh: 以 20 次/min 通入 5 % 二氧化碳标准气体，连续读 3 次呼吸，与按大气压修正后的标准值比较。
  en: >-
    Breathe 5 % CO2 at 20/min and read three breaths in a row. Compare their mean with the gas's partial pressure
    at today's air pressure.
points: [{each: [pressure]}]
readings:
  atmosphere_$p:
    label: {zh: 环境大气压, en: Air pressure}
    measure: atmosphere
    usual: [{calc: product, of: [$sea_level, 0.55]}, {calc: product, of: [$sea_level, 1.07]}]
    reference: yes
  n${n}_$p: {each: [{n: 3}], label: {zh: 第 $n 次, en: Breath $n}, measure: etco2, usual: $co2}
results:
  standard_$p:
    label: {zh: 标准值, en: Standard value}
    calc: in_proportion
    of: [atmosphere_$p, $sea_level, $co2]
    places: 2
  mean_$p: {label: {zh: 平均值, en: Mean}, calc: mean, of: [n1_$p, n2_$p, n3_$p], places: 2}
  error_$p:
    label: {zh: 示值误差, en: Error}
    calc: difference
    of: [mean_$p, standard_$p]
    limit: {within: $co2_tolerance, share: {pct: 8, of: mean_$p, rule: added}}
    places: 2
set_up:
  say:
    zh: 读取气压计，再连续读取 3 次呼吸的呼末二氧化碳示值（$pressure_unit）。
    en: Read the barometer, and then the end-tidal CO2 of three breaths in a row, in $pressure_unit.
  bench: {gas: {rate_rpm: 20}}
  settle_s: 30
  dwell_s: 9
