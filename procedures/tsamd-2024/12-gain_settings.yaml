clause: 5.3.4
name: {zh: 增益要求, en: Gain settings}
requirement: {zh: 提供 $gains mm/mV 增益。, en: Gains of $gains mm/mV are offered.}
method:
  zh: 手动模式下逐挡记录，报告上应标示所选增益。
  en: In manual mode, record at each gain. The report states the gain chosen.
points:
  - {key: gain$gain, label: $gain mm/mV, each: [{gain: $gains}]}
readings:
  ok: {label: {zh: 报告标示该增益, en: The report states this gain}}
set_up:
  say:
    zh: 选手动记录模式，每挡增益记录一小段，核对报告上标示的增益。
    en: In manual mode, record a short strip at each gain, and check the gain printed on it.
