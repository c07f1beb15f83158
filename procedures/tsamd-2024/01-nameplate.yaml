clause: 5.1.1
category: general
name: {zh: 铭牌要求, en: Nameplate}
requirement:
  zh: 铭牌十二项内容齐全：产品名称、规格型号、注册证号、出厂编号、出厂日期、输入电压范围、电源频率、输入功率、防电击类型、制造商名称、生产地址、联系方式。
  en: >-
    The nameplate gives the product name, model, registration number, serial number, date of manufacture, voltage
    range, mains frequency, input power, shock protection, and the maker's name, address and contact details.
method: {zh: 逐项目视核对铭牌。, en: Check the nameplate field by field.}
hints:
  - {zh: 产品名称, en: Product name}
  - {zh: 规格型号, en: Model}
  - {zh: 注册证号, en: Registration number}
  - {zh: 出厂编号, en: Serial number}
  - {zh: 出厂日期, en: Date of manufacture}
  - {zh: 输入电压范围, en: Input voltage range}
  - {zh: 电源频率, en: Mains frequency}
  - {zh: 输入功率, en: Input power}
  - {zh: 防电击类型, en: Shock protection}
  - {zh: 制造商名称, en: Maker's name}
  - {zh: 制造商生产地址, en: Maker's address}
  - {zh: 制造商联系方式, en: Maker's contact}
readings:
  ok: {label: {zh: 十二项齐全且清晰, en: All twelve are there and legible}}
set_up:
  say: {zh: 对照下列各项核对铭牌。, en: Check the nameplate against this list.}
