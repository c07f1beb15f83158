clause: 5.2.3
category: general
name: {zh: 存储数据功能, en: Data storage}
requirement: {zh: 能存储不少于 $stored_reports 份常规报告。, en: Stores at least $stored_reports routine reports.}
method:
  zh: 导出一份 10 s 常规报告，用可用存储空间除以其文件大小。
  en: Export one 10 s routine report, and divide the storage space by its size.
readings:
  report_kb: {label: {zh: 一份报告的大小, en: Size of one report}, measure: report_size, reference: yes, usual: [10, 5000]}
  capacity_mb: {label: {zh: 可用存储空间, en: Storage space}, measure: capacity, usual: [4, 300000]}
results:
  reports:
    label: {zh: 可存报告数, en: Reports that fit}
    calc: reports_stored
    of: [capacity_mb, report_kb]
    limit: {min: $stored_reports}
    places: 0
set_up:
  say:
    zh: 采集并导出一份 10 s 常规报告，输入文件大小和本机可用存储空间。
    en: Record and export one 10 s routine report. Enter its size and the unit's storage space.
  bench: {patient: {ecg: {shape: sinus, mv: 1, bpm: 60}}}
