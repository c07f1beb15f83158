key: eeg-8
name: {zh: 八导脑电图机, en: 8-channel EEG machine}
serial_pattern: 'G\d{4,8}'
device_id: "06901234567915"
plan:
  - procedure: jjg543-1996-eeg
    readings_by: link
