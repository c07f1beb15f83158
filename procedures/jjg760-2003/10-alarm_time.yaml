clause: "3.2.2, 5.3.4.2"
when: {heart_rate: yes}
name: {zh: 心率报警发生时间, en: Alarm time}
requirement: {zh: 不大于 12 s。, en: At most 12 s.}
method:
  zh: 报警限设为 120 和 60 次/分。心率从 90 分别切换到 150 和 30 次/分，测量从切换到报警的时间。
  en: With alarm limits of 120 and 60/min, switch the rate from 90 to 150 and from 90 to 30, and time each alarm.
points:
  - key: $side
    label: $name
    each: [[{side: high, bpm: 150, name: {zh: 上限, en: High}}, {side: low, bpm: 30, name: {zh: 下限, en: Low}}]]
readings:
  time_s: {label: {zh: 报警发生时间, en: Time to the alarm}, measure: stopwatch, usual: [1, 30], limit: {max: 12}}
set_up:
  say:
    zh: 先消除已有的报警。倒计时结束时心率从 90 切换到 $bpm 次/分，监护仪一报警就按键。
    en: Clear any alarm. When the countdown ends, the rate goes from 90 to $bpm/min. Press the key the moment it alarms.
  before: {circuit: {drive: [F], signal: {shape: qrs, mv: 1, bpm: 90}}}
  bench: {circuit: {drive: [F], signal: {shape: qrs, mv: 1, bpm: $bpm}}}
  unit: {alarm_high: 120, alarm_low: 60}
  settle_s: 15
