clause: 5.1.2
category: general
name: {zh: 包装要求, en: Packaging}
requirement: {zh: 随机文件和附件齐全，与型号相符。, en: The documents and accessories in the box are those of this model.}
method: {zh: 清点包装箱内物品并核对型号。, en: Go through the box and compare the model on each part.}
readings:
  ok: {label: {zh: 物品齐全且型号一致, en: Complete and of the right model}}
set_up:
  say: {zh: 按装箱单清点随机文件和附件，核对型号。, en: Check the documents and accessories against the packing list.}
