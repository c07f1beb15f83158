clause: "5.10, 7.4.5.2"
when: {spo2: yes}
name: {zh: 脉率示值误差, en: Pulse rate}
requirement: {zh: 30～200 次/min 内，误差不超出 ±(示值的 5 % + 1) 次/min。, en: "From 30 to 200/min, within ±(5 % of the value shown + 1)."}
method: {zh: 血氧饱和度设为 95 %，在三个脉率下读取示值。, en: "At an SpO2 of 95 %, read the pulse rate at three points."}
points:
  - {key: "${bpm}bpm", label: {zh: $bpm 次/min, en: $bpm/min}, each: [{bpm: [30, 70, 200]}]}
readings:
  shown_bpm: {label: {zh: 脉率示值, en: Pulse rate shown}, measure: pulse_rate, usual: $bpm}
results:
  error_bpm:
    label: {zh: 示值误差, en: Error}
    calc: difference
    of: [shown_bpm, $bpm]
    limit: {within: 1, share: {pct: 5, of: shown_bpm, rule: added}}
    places: 0
set_up:
  say: {zh: 待示值稳定后读取脉率（来自血氧探头）。, en: Read the pulse rate from the SpO2 probe once it is steady.}
  bench: {patient: {spo2_pct: 95, pulse_bpm: $bpm, r_curve: $r_curve}}
  settle_s: 20
  dwell_s: 6
