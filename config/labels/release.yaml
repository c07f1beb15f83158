# The release label. Millimetres from the top left corner. See docs/labels.md.
size: [80, 50]
simulated: {at: [2, 44.5], size: [76, 4.5]}
texts:
  - {at: [2, 2], size: [25, 9], letters: 6, text: {zh: 合格证, en: PASSED}, align: centre, bold: yes, inverse: yes}
  - {at: [29.5, 1.7], size: [48.5, 5.2], letters: 4, text: "{model}", bold: yes}
  - {at: [29.5, 6.9], size: [48.5, 4.2], text: "{model_name}"}
  - {at: [2, 12.5], size: [56, 4.2], text: {zh: "检验员：{inspector}", en: "Inspector: {inspector}"}}
  - {at: [2, 16.7], size: [56, 4.2], text: {zh: "放行人：{released_by}", en: "Released by: {released_by}"}}
  - {at: [2, 20.9], size: [56, 4.2], text: {zh: "放行日期：{date}", en: "Date: {date}"}}
  - {at: [2, 25.3], size: [56, 6], letters: 2.4, text: "UDI {udi}"}
  - {at: [2, 39.9], size: [76, 4.4], letters: 3.5, text: "SN {serial}", align: centre, bold: yes}
barcodes:
  - {at: [59.5, 12], size: [19, 19], kind: datamatrix}
  - {at: [0, 32.5], size: [80, 7.3], kind: code128}
