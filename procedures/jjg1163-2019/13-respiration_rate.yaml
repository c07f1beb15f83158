clause: "5.12, 7.4.6.2"
when: {kind: initial, etco2: yes}
name: {zh: 呼吸率示值误差, en: Respiration rate}
requirement: {zh: 10～60 次/min 内，误差不超出 ±2 次/min。, en: "From 10 to 60/min, within ±2/min."}
method:
  zh: 通入 5 % 二氧化碳标准气体，在三个呼吸率下各测 3 次，取平均值。
  en: Breathe 5 % CO2 at three rates. Read each three times and take the mean.
points:
  - key: ${rpm}rpm
    label: {zh: $rpm 次/min, en: $rpm/min}
    each: [{rpm: [10, 20, 60]}]
readings:
  n${n}_rpm: {each: [{n: 3}], label: {zh: 第 $n 次, en: Measurement $n}, measure: respiration, usual: $rpm}
results:
  mean_rpm: {label: {zh: 平均值, en: Mean}, calc: mean, of: [n1_rpm, n2_rpm, n3_rpm]}
  error_rpm: {label: {zh: 示值误差, en: Error}, calc: difference, of: [mean_rpm, $rpm], limit: {within: 2}}
set_up:
  say: {zh: 第 $n 次，共 3 次。读取呼吸率示值。, en: Measurement $n of 3. Read the respiration rate.}
  bench: {gas: {rate_rpm: $rpm}}
  # Three breaths.
  dwell_s: {calc: quotient, of: [180, $rpm]}
steps:
  - {each: [{n: [1]}], take: [n1_rpm], settle_s: 30}
  - {each: [{n: [2, 3]}], take: ["n${n}_rpm"], settle_s: 5}
