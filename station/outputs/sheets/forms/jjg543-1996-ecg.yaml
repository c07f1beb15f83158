# The text has no record form. The results page is its Appendix 1, with the failed items of Appendix 3.
notice:
  zh: 本记录是依据 JJG 543—1996 进行的出厂检验记录，不是法定计量检定证书。
  en: This is a factory check to JJG 543—1996. It is not a statutory verification certificate.

pages:
  - name: {zh: JJG 543 心电原始记录, en: JJG 543 ECG record}
    title: {zh: 心电图机出厂检验原始记录, en: ECG machine factory check record}
    kind: items
    concludes: yes

  - name: {zh: JJG 543 心电检验结果, en: JJG 543 ECG results}
    title: {zh: 心电图机出厂检验结果, en: ECG machine factory check results}
    kind: largest
    concludes: yes
    note: {zh: 注：本页数据为各检验项目中误差最大值。, en: Each figure is the item's largest error.}
    parts:
      - {item: appearance}
      - {item: calibrator}
      - {item: voltage}
      - {item: sensitivity}
      - {item: time_interval}
      - {item: paper_speed, rows: [point]}
      - {item: hysteresis}
      - {item: time_marker}
      - {item: overshoot}
      - {item: time_constant}
      - {item: frequency_response}
      - {item: baseline_width}
      - {item: baseline_drift}
      - {item: noise}
      - {item: cmrr}
      - {item: polarisation}
      - {item: input_impedance}
