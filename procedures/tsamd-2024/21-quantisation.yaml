clause: 5.3.13
name: {zh: 幅度量化, en: Sampling and quantisation}
requirement:
  zh: 幅度量化不大于 3.125 µV/LSB，每导联采样率不低于 8000 次/s，通道间时间偏差不大于 100 µs。
  en: At most 3.125 µV/LSB, at least 8000 samples/s in each lead, and at most 100 µs between channels.
method: {zh: 查阅随机文件。, en: Read the model's documents.}
readings:
  resolution_uv:
    label: {zh: 幅度量化（每 LSB）, en: Resolution (one LSB)}
    measure: resolution
    reference: yes
    usual: [0.01, 10]
    limit: {max: 3.125}
  sample_rate_hz: {label: {zh: 采样率, en: Sample rate}, measure: sample_rate, usual: [250, 64000], limit: {min: 8000}}
  skew_us: {label: {zh: 通道间时间偏差, en: Skew between channels}, measure: skew, usual: [0, 300], limit: {max: 100}}
set_up:
  say:
    zh: 从本型号的随机文件中抄录下列数值，不要取自导出的数据文件。
    en: Copy these figures from the model's documents, not from an exported file.
