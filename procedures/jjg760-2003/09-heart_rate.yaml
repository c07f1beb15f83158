clause: "3.2.1, 5.3.4.1"
when: {heart_rate: yes}
name: {zh: 心率显示值误差, en: Heart rate}
requirement: {zh: 30～200 次/分内，误差不超出 ±(显示值的 5 % + 1 个字)。, en: "From 30 to 200/min, within ±(5 % of the value shown + 1)."}
method:
  zh: 输入 ±0.5 mV 和 ±3 mV 的标准心率信号，逐点读取心率显示值。
  en: Apply the standard heart-rate signal at ±0.5 mV and ±3 mV, and read the heart rate at each point.
points:
  - key: &key ${size}mV/${bpm}bpm
    label: &label {zh: $signed mV · $bpm 次/分, en: $signed mV · $bpm/min}
    each:
      - &sizes
        - {size: plus0.5, mv: 0.5, signed: +0.5}
        - {size: minus0.5, mv: -0.5, signed: −0.5}
        - {size: plus3, mv: 3, signed: +3}
        - {size: minus3, mv: -3, signed: −3}
      - {bpm: [30, 40, 50, 60, 70, 80, 90, 100, 110, 120, 130, 140, 150, 160, 170, 180, 190, 200]}
    when: {kind: initial}
  - {key: *key, label: *label, each: [*sizes, {bpm: [30, 60, 90, 120, 150, 180, 200]}], unless: {kind: initial}}
readings:
  shown_bpm: {label: {zh: 心率显示值, en: Heart rate shown}, measure: heart_rate, usual: $bpm}
results:
  error_bpm:
    label: {zh: 误差, en: Error}
    calc: difference
    of: [shown_bpm, $bpm]
    limit: {within: 1, share: {pct: 5, of: shown_bpm, rule: added}}
    places: 0
  error_pct: {label: {zh: 相对误差, en: Relative error}, calc: change, of: [shown_bpm, $bpm]}
set_up:
  say: {zh: 待显示值稳定后读取心率。, en: Read the heart rate once it is steady.}
  bench: {circuit: {drive: [F], signal: {shape: qrs, mv: $mv, bpm: $bpm}}}
  settle_s: 10
  dwell_s: 6
