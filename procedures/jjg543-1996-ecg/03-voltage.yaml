clause: "2, 30"
name: {zh: 电压测量, en: Voltage}
requirement: {zh: 误差不超出 ±10(1 + 0.1 mV / U) %。, en: Within ±10(1 + 0.1 mV / U) %.}
method:
  zh: 输入 10 Hz 方波，在三挡灵敏度下各测三个电压；再以 1 mV 逐个电极检查各导联。
  en: Apply a 10 Hz square wave at three voltages for each of three gains, then 1 mV to each electrode in turn.
hints:
  - zh: 信号加在 R 时 III 应无偏转，加在 L 时为 II，加在 F 时为 I，加在胸电极时为 I、II、III。
    en: "These should stay flat: III with the signal on R, II on L, I on F, and all three on a chest electrode."
points:
  - key: gain$gain/${mv}mV
    label: $gain mm/mV · $mv mV
    each:
      - - {gain: 5, mv: 0.4}
        - {gain: 5, mv: 2}
        - {gain: 5, mv: 4}
        - {gain: 10, mv: 0.2}
        - {gain: 10, mv: 1}
        - {gain: 10, mv: 2}
        - {gain: 20, mv: 0.1}
        - {gain: 20, mv: 0.5}
        - {gain: 20, mv: 1}
      - [{electrode: F, lead: II}]
  - key: &key $electrode/$lead
    label: &label $electrode → $lead
    each: [[{gain: 10, mv: 1, electrode: R}], {lead: [I, II, aVR]}]
  - {key: *key, label: *label, each: [[{gain: 10, mv: 1, electrode: L}], {lead: [I, III, aVL]}]}
  - {key: *key, label: *label, each: [[{gain: 10, mv: 1, electrode: F}], {lead: [II, III, aVF]}]}
  - {key: *key, label: *label, each: [{n: 6}, [{gain: 10, mv: 1, electrode: C$n, lead: V$n}]]}
readings:
  amplitude_mm:
    label: {zh: 记录幅度, en: Height}
    measure: {quantity: square, leads: [$lead]}
    usual: {calc: product, of: [$gain, $mv]}
results:
  error_pct:
    label: {zh: 相对误差, en: Error}
    calc: change
    of: [amplitude_mm, $gain, $mv]
    limit: {within: {calc: widened, of: [10, 0.1, $mv]}}
    rebuilt: yes
set_up:
  say: {zh: 测量方波跳变沿的高度，不计过冲。, en: "Measure the height of an edge, leaving out any overshoot."}
  bench: {circuit: {drive: [$electrode], signal: {shape: square, mv: $mv, hz: 10}}}
  unit: {gain: $gain}
  settle_s: 2
  dwell_s: 2
