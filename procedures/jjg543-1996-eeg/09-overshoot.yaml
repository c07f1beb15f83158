clause: "9, 36"
name: {zh: 过冲, en: Overshoot}
requirement: {zh: 不大于 15 %。, en: At most 15 %.}
method:
  zh: 描记 1 Hz 方波，测量计入过冲和不计过冲的幅度。
  en: Record a 1 Hz square wave, and measure its height with and without the overshoot.
points: [{each: [all_channels]}]
readings:
  max_mm:
    label: {zh: 含过冲的幅度, en: Height with the overshoot}
    measure: {quantity: overshoot_max, leads: $all}
    usual: 11
  min_mm:
    label: {zh: 不含过冲的幅度, en: Height without it}
    measure: {quantity: overshoot_min, leads: $all, nominal: 100}
    usual: 10
    reference: yes
results:
  overshoot_pct: {label: {zh: 过冲, en: Overshoot}, calc: overshoot, of: [max_mm, min_mm], limit: {max: 15}, rebuilt: yes}
set_up:
  say:
    zh: 在过冲最大的一道上测量方波的峰谷值：一次量到上下过冲的尖端，一次不计过冲。
    en: >-
      In the channel that overshoots most, measure the square wave from peak to valley: once to the tips of the
      overshoots, and once without them.
  bench: {circuit: {drive: [F], signal: {shape: square, mv: 0.1, hz: 1}}}
  settle_s: 2
  dwell_s: 4
