clause: 5.3.11
name: {zh: 用校准用心电图信号进行的试验, en: Calibration ECGs}
requirement:
  zh: R 波和 S 波偏差不超过 5 %；ST 段偏差不超过 25 µV，斜率不超过 0.05 mV/s；振铃小于 25 µV。
  en: R and S within 5 %; ST within 25 µV, with a slope of at most 0.05 mV/s; ringing under 25 µV.
method:
  zh: 输入七种 CAL 信号，在 I、II、V1～V6 中取最差值；ST 段在 QRS 结束后 20 ms～80 ms 测量。
  en: Apply the seven CAL signals and take the worst of I, II and V1 to V6. ST is taken 20 to 80 ms after the QRS.
points:
  - key: $signal
    each:
      - - {signal: CAL20000, waves: [R, S], st: 0}
        - {signal: CAL20002, waves: [R, S], st: 0}
        - {signal: CAL20100, waves: [R], st: 0}
        - {signal: CAL20110, waves: [R], st: -$cal_st_uv}
        - {signal: CAL20160, waves: [R], st: $cal_st_uv}
        - {signal: CAL20200, waves: [S], st: 0}
        - {signal: CAL20500, waves: [R, S], st: 0}
      - [{judged: [I, II, V1, V2, V3, V4, V5, V6]}]
readings:
  r_uv:
    when: {waves: R}
    label: {zh: R 波幅度, en: R wave}
    measure: {quantity: r_wave, leads: $judged, nominal: $cal_r_uv}
    usual: $cal_r_uv
  s_uv:
    when: {waves: S}
    label: {zh: S（QS）波幅度, en: S (QS) wave}
    measure: {quantity: s_wave, leads: $judged, nominal: $cal_s_uv}
    usual: $cal_s_uv
    signed: yes
  st_deviation_uv:
    label: {zh: ST 段偏离 $st µV 的量, en: ST deviation from $st µV}
    measure: {quantity: st_deviation, leads: $judged, nominal: $st}
    usual: [0, 90]
    signed: yes
    limit: {max: 25}
  st_slope_mv_per_s:
    label: {zh: ST 段斜率, en: ST slope}
    measure: {quantity: st_slope, leads: $judged}
    usual: [0, 0.19]
    signed: yes
    limit: {max: 0.05}
  ringing_uv:
    label: {zh: 振铃噪声峰值, en: Ringing}
    measure: {quantity: ringing, leads: $judged}
    usual: [0, 90]
    limit: {below: 25}
# Step a) of the text is garbled. The requirement line holds.
results:
  r_error_pct: {when: {waves: R}, label: {zh: R 波偏差, en: R error}, calc: change, of: [r_uv, $cal_r_uv], limit: {within: 5}}
  s_error_pct: {when: {waves: S}, label: {zh: S 波偏差, en: S error}, calc: change, of: [s_uv, $cal_s_uv], limit: {within: 5}}
set_up:
  say:
    zh: 生成一份报告，在 I、II、V1～V6 中各取最差值。
    en: Make a report, and for each figure take the worst of I, II and V1 to V6.
  bench: {circuit: {equal_leads: yes, signal: {shape: playback, name: $signal}}}
  settle_s: 3
  dwell_s: 10
