clause: "5.4, 7.4.3.4"
when: {ecg: yes}
name: {zh: 心率示值误差, en: Heart rate}
requirement: {zh: 30～200 次/min 内，误差不超出 ±(示值的 5 % + 1) 次/min。, en: "From 30 to 200/min, within ±(5 % of the value shown + 1)."}
method:
  zh: 输入 0.5 mV 和 2 mV 的窦性心律，逐点读取心率示值。
  en: Apply a sinus rhythm of 0.5 mV and of 2 mV, and read the heart rate at each point.
points:
  - key: &key ${mv}mV/${bpm}bpm
    label: &label {zh: $mv mV · $bpm 次/min, en: $mv mV · $bpm/min}
    each:
      - {mv: [0.5, 2]}
      - {bpm: [30, 40, 50, 60, 70, 80, 90, 100, 110, 120, 130, 140, 150, 160, 170, 180, 190, 200]}
    when: {kind: initial}
  - {key: *key, label: *label, each: [{mv: [0.5, 2]}, {bpm: [30, 80, 120, 200]}], unless: {kind: initial}}
readings:
  shown_bpm: {label: {zh: 心率示值, en: Heart rate shown}, measure: heart_rate, usual: $bpm}
results:
  error_bpm:
    label: {zh: 示值误差, en: Error}
    calc: difference
    of: [shown_bpm, $bpm]
    limit: {within: 1, share: {pct: 5, of: shown_bpm, rule: added}}
    places: 0
set_up:
  say: {zh: 待示值稳定后读取心率。, en: Read the heart rate once it is steady.}
  bench: {patient: {ecg: {shape: sinus, mv: $mv, bpm: $bpm}}}
  unit: {gain: 10, speed: 25}
  settle_s: 10
  dwell_s: 6
