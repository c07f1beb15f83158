clause: 5.2.4
category: general
name: {zh: 导联检测功能, en: Lead-off detection}
requirement: {zh: 能显示导联连接状态。, en: The unit shows whether the leads are connected.}
method:
  zh: 在采集界面拔下导联线，应提示导联脱落；接回后提示消失。
  en: On the acquisition screen, unplug the cable and see the lead-off message. Plug it in and see it go.
points:
  - key: $state
    label: $name
    each:
      - - {state: disconnected, name: {zh: 未接导联线, en: Cable off}, sign: {zh: 出现导联脱落提示, en: Lead-off is shown}}
        - {state: connected, name: {zh: 接上导联线, en: Cable on}, sign: {zh: 导联脱落提示消失, en: Lead-off has gone}}
readings:
  ok: {label: $sign}
set_up:
  say: {zh: 查看采集界面的导联状态。, en: Look at the lead status on the acquisition screen.}
  bench: {patient: {ecg: {shape: sinus, mv: 1, bpm: 60}}}
steps:
  - when: {state: disconnected}
    prepare: {zh: 从心电图机上拔下导联线。, en: Unplug the patient cable from the unit.}
  - when: {state: connected}
    prepare: {zh: 把导联线插回心电图机。, en: Plug the patient cable back into the unit.}
