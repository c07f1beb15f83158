# The hold tag. Millimetres from the top left corner. See docs/labels.md.
size: [80, 50]
simulated: {at: [2, 44.5], size: [76, 4.5]}
texts:
  - at: [2, 2]
    size: [76, 9]
    letters: 6
    text: {zh: 不合格品 禁止出货, en: "HOLD: DO NOT SHIP"}
    align: centre
    bold: yes
    inverse: yes
  - {at: [2, 12], size: [76, 11.6], letters: 4, text: "{faults}"}
  - {at: [2, 24.4], size: [42, 3.7], letters: 2.8, text: {zh: "型号：{model}", en: "Model: {model}"}}
  - {at: [45, 24.4], size: [33, 3.7], letters: 2.8, text: {zh: "日期：{date}", en: "Date: {date}"}}
  - {at: [2, 28.1], size: [42, 3.7], letters: 2.8, text: {zh: "检验员：{inspector}", en: "Inspector: {inspector}"}}
  - {at: [45, 28.1], size: [33, 3.7], letters: 2.8, text: {zh: "工单：{order}", en: "Order: {order}"}}
  - {at: [2, 39.9], size: [76, 4.4], letters: 3.5, text: "SN {serial}", align: centre, bold: yes}
rules:
  - {at: [2, 23.8], size: [76, 0.25]}
barcodes:
  - {at: [0, 32.5], size: [80, 7.3], kind: code128}
