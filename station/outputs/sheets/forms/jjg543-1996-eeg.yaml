# The text has no record form. The results page is its Appendix 2, with the failed items of Appendix 3.
notice:
  zh: 本记录是依据 JJG 543—1996 进行的出厂检验记录，不是法定计量检定证书。
  en: This is a factory check to JJG 543—1996. It is not a statutory verification certificate.

pages:
  - name: {zh: JJG 543 脑电原始记录, en: JJG 543 EEG record}
    title: {zh: 脑电图机出厂检验原始记录, en: EEG machine factory check record}
    kind: items
    concludes: yes
    parts:
      - item: time_constant
        key: ch$channel/${seconds}s
        rows: [channel]
        columns:
          - &channel {head: {zh: 通道, en: Channel}, text: $channel, width: 1.2}
          - each: seconds
            head: $seconds s
            columns: [{head: mm, reading: length_mm}, {head: s, result: time_constant_s}, {head: "%", result: error_pct}]
      - item: frequency_response
        key: ch$channel/${hz}Hz
        sort: hz
        rows: [channel]
        columns:
          - *channel
          - {head: {zh: 记录幅度（mm）, en: Height (mm)}, columns: [{each: hz, head: $hz Hz, reading: amplitude_mm}]}
      - item: frequency_response
        key: ch$channel/${hz}Hz
        sort: hz
        rows: [channel]
        columns:
          - *channel
          - head: {zh: 相对 10 Hz 的变化（%）, en: Change from 10 Hz (%)}
            columns: [{each: hz, head: $hz Hz, result: deviation_pct}]
      - item: frequency_response
        key: ch$channel/${hz}Hz
        sort: hz
        rows: [channel]
        columns:
          - *channel
          - head: {zh: 相对 10 Hz 的变化（dB）, en: Change from 10 Hz (dB)}
            columns: [{each: hz, head: $hz Hz, result: deviation_db}]
      - item: electrode_resistance
        key: ch$channel/${kohm}k
        rows: [channel]
        columns:
          - *channel
          - each: kohm
            head: $kohm kΩ
            columns: [{head: kΩ, reading: shown_kohm}, {head: "%", result: error_pct}]

  - name: {zh: JJG 543 脑电检验结果, en: JJG 543 EEG results}
    title: {zh: 脑电图机出厂检验结果, en: EEG machine factory check results}
    kind: largest
    concludes: yes
    note: {zh: 注：本页数据为各检验项目中误差最大值。, en: Each figure is the item's largest error.}
    parts:
      - {item: appearance}
      - {item: calibrator}
      - {item: voltage}
      - {item: sensitivity}
      - {item: time_interval}
      - {item: paper_speed}
      - {item: hysteresis}
      - {item: time_marker}
      - {item: overshoot}
      - {item: time_constant}
      - {item: frequency_response}
      - {item: filter}
      - {item: baseline_width}
      - {item: baseline_drift}
      - {item: noise}
      - {item: electrode_resistance}
      - {item: cmrr}
      - {item: polarisation}
      - {item: input_impedance}
