# The standard's limits, each turned into the reading that lies on it (docs/validation.md).
appearance: [{result: ok}]
voltage: &voltage
  - {result: error_pct, limit: ±10 %, vary: [amplitude_mm], min: 9, max: 11}
polarisation:
  - {result: change_pct, limit: ±5 %, vary: [plus300_mm, minus300_mm], given: {reference_mm: 10, plus300_mm: 10, minus300_mm: 10}, min: 9.5, max: 10.5}
noise:
  - {result: noise_uv, limit: ≤ 30 µV, vary: [amplitude_mm], max: 0.030 * 20}
sweep_speed:
  - {result: error_pct, limit: ±10 %, vary: [left_mm, middle_mm, right_mm], min: n * 0.9, max: n * 1.1}
input_current:
  - {result: current_ua, limit: ≤ 0.1 µA, vary: [deflection_mm], min: -10, max: 10}
frequency_response: &response
  - {result: deviation_pct, limit: +5/−30 %, points: [monitor/*], vary: [amplitude_mm], references: ["*/10Hz"], min: 7, max: 10.5}
  - {result: deviation_pct, limit: +5/−10 %, points: [diagnostic/*], vary: [amplitude_mm], references: ["*/10Hz"], min: 9, max: 10.5}
cmrr: &cmrr
  - {result: cmrr_db, limit: ≥ 89 dB, vary: [amplitude_mm], max: 28300 * 10 / 10 ** (89 / 20)}
heart_rate:
  - {result: error_bpm, limit: ±(5 % + 1), vary: [shown_bpm], min: (n - 1) / 1.05, max: (n + 1) / 0.95}
alarm_time:
  - {result: time_s, limit: ≤ 12 s, max: 12}
alarm_limits: [{result: alarmed}]
recorder_voltage: *voltage
recorder_speed:
  - {result: error_pct, limit: ±5 %, vary: [length_mm], min: n * 0.95, max: n * 1.05}
time_constant:
  - {result: time_constant_s, limit: ≥ 0.3 s, points: [monitor], vary: [length_mm], min: 0.3 * 25}
  - {result: time_constant_s, limit: ≥ 3.2 s, points: [diagnostic], vary: [length_mm], min: 3.2 * 25}
hysteresis:
  - {result: offset_mm, limit: ≤ 0.5 mm, min: -0.5, max: 0.5}
recorder_frequency_response: *response
shift_linearity:
  - {result: change_pct, limit: ±10 %, vary: [up_mm, down_mm], given: {reference_mm: 10, up_mm: 10, down_mm: 10}, min: 9, max: 11}
baseline_drift:
  - {result: drift_mm, limit: ≤ 1 mm, min: -1, max: 1}
recorder_cmrr: *cmrr
