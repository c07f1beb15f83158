clause: "3.2.3, 5.3.4.3"
when: {heart_rate: yes}
name: {zh: 心率报警预置值, en: Alarm limits}
requirement:
  zh: 可预置到 30 和 180 次/分，误差不超出 ±(预置值的 10 % + 1 个字)。
  en: The limits can be set to 30 and 180/min, each within ±(10 % of the setting + 1).
method:
  zh: 报警限设为 180 和 30 次/分。心率从 90 分别切换到 200 和 27 次/分，两次均应报警。
  en: With alarm limits of 180 and 30/min, switch the rate from 90 to 200 and from 90 to 27. Both must alarm.
points:
  - key: $side
    label: $name
    each:
      - - {side: high, bpm: 200, name: {zh: 上限 180 次/分, en: High limit of 180/min}}
        - {side: low, bpm: 27, name: {zh: 下限 30 次/分, en: Low limit of 30/min}}
readings:
  alarmed: {label: {zh: 发生报警, en: It alarms}, measure: alarm}
set_up:
  say:
    zh: 先消除已有的报警。心率从 90 切换到 $bpm 次/分之后，查看是否报警。
    en: Clear any alarm. Once the rate has gone from 90 to $bpm/min, see whether the monitor alarms.
  before: {circuit: {drive: [F], signal: {shape: qrs, mv: 1, bpm: 90}}}
  bench: {circuit: {drive: [F], signal: {shape: qrs, mv: 1, bpm: $bpm}}}
  unit: {alarm_high: 180, alarm_low: 30}
  settle_s: 15
  dwell_s: 30
