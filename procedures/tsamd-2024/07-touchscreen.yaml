clause: 5.2.5
category: general
when: {touchscreen: yes}
name: {zh: 触摸屏功能, en: Touch screen}
requirement: {zh: 可用手指点击屏幕进行操作和输入。, en: The unit can be operated and text entered by touch.}
method: {zh: 点击屏幕上的各按键并输入信息。, en: Tap the on-screen keys and enter some text.}
readings:
  ok: {label: {zh: 按键和输入均准确, en: Keys and entry respond correctly}}
set_up:
  say: {zh: 点击屏幕各处的按键，并输入几个字符。, en: "Tap keys across the whole screen, and type a few characters."}
