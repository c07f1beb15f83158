clause: "4, 5.3.1"
category: general
name: {zh: 外观和工作正常性检查, en: Appearance and operation}
requirement:
  zh: 标志齐全，无影响工作的损伤，控制件、报警和冻结功能正常。
  en: Markings are complete, nothing is damaged, and the controls, the alarm and freeze work.
method: {zh: 目视并逐个操作控制件。, en: Look the monitor over and work each control.}
needs_remark: yes
hints:
  - {zh: 厂名、型号、出厂编号；国产机的计量标志及编号, en: "Maker, model and serial number; the metrology mark and its number if made in China"}
  - {zh: 无机械损伤，旋钮和开关牢固、定位正确, en: "No damage; knobs and switches are firm and line up"}
  - {zh: 能报警，也能取消报警, en: The alarm sounds and can be cancelled}
  - {zh: 有记忆示波功能的，能冻结和解冻, en: A stored trace can be frozen and released}
  - {zh: 增益连续可调的，能调到 20 mm/mV 以上, en: A continuous gain control reaches beyond 20 mm/mV}
readings:
  ok: {label: {zh: 各项均符合, en: All is in order}}
set_up:
  say: {zh: 对照下列各项检查整机。, en: Check the monitor against this list.}
