key: monitor
name: {zh: 多参数监护仪, en: Multi-parameter monitor}
serial_pattern: 'M\d{4,8}'
device_id: "06901234567908"
plan:
  - procedure: jjg1163-2019
    readings_by: hl7
  - procedure: jjg760-2003
    readings_by: hl7
