key: ecg-12
name: {zh: 十二导心电图机, en: 12-lead ECG machine}
serial_pattern: 'E\d{4,8}'
device_id: "06901234567892"
plan:
  - procedure: tsamd-2024
    readings_by: link
  - procedure: jjg543-1996-ecg
    readings_by: link
