clause: "1, 25"
category: general
name: {zh: 外观和工作正常性检查, en: Appearance and operation}
requirement:
  zh: 标志和附件齐全，无影响工作的损伤，各控制件工作正常。
  en: Markings and accessories are complete, nothing is damaged, and the controls work.
method: {zh: 目视并逐个操作控制件。, en: Look the unit over and work each control.}
needs_remark: yes
hints:
  - {zh: 厂名、型号、出厂日期和编号, en: "Maker, model, date and serial number"}
  - {zh: 附件和说明书齐全, en: Accessories and manual}
  - {zh: 无机械损伤, en: No mechanical damage}
  - {zh: 旋钮对位准、接触好、挡位清晰、调节平滑, en: "Knobs line up, make contact, click clearly and turn smoothly"}
readings:
  ok: {label: {zh: 各项均符合, en: All is in order}}
set_up:
  say: {zh: 对照下列各项检查整机。, en: Check the unit against this list.}
