# The standard's limits, each turned into the reading that lies on it (docs/validation.md).
appearance: [{result: ok}]
calibrator:
  - {result: error_pct, limit: ±5 %, vary: [internal_mm], min: 9.5, max: 10.5}
voltage:
  - {result: error_pct, limit: ±10(1 + 0.1 mV/U) %, points: [gain*], vary: [amplitude_mm], min: good * (0.9 - 0.01 / n), max: good * (1.1 + 0.01 / n)}
  - {result: error_pct, limit: ±11 %, points: ["[RLFC]*"], vary: [amplitude_mm], min: 8.9, max: 11.1}
sensitivity:
  - {result: error_pct, limit: ±5 %, vary: [amplitude_mm], min: 10 / 1.05, max: 10 / 0.95}
time_interval:
  - {result: error_pct, limit: ±10(1 + 0.06 s/T) %, vary: [first_mm, last_mm], min: good * (0.9 - 0.006 / n), max: good * (1.1 + 0.006 / n)}
paper_speed:
  - {result: error_pct, limit: ±5 %, vary: [length_mm], min: 100 / 1.05, max: 100 / 0.95}
hysteresis:
  - {result: offset_mm, limit: ≤ 0.5 mm, min: -0.5, max: 0.5}
time_marker:
  - {result: error_pct, limit: ±5 %, vary: [marker_mm], given: {reference_mm: 50}, min: 47.5, max: 52.5}
overshoot:
  - {result: overshoot_pct, limit: ≤ 15 %, vary: [max_mm], given: {min_mm: 10}, max: 10 + 2 * 10 * 0.15}
polarisation:
  - {result: change_pct, limit: ±5 %, vary: [plus300_mm, minus300_mm], given: {reference_mm: 10, plus300_mm: 10, minus300_mm: 10}, min: 9.5, max: 10.5}
time_constant:
  - {result: time_constant_s, limit: ≥ 3.2 s, vary: [length_mm], min: 3.2 * 50}
frequency_response:
  - {result: deviation_pct, limit: +5/−10 %, vary: [amplitude_mm], references: [10Hz], min: 9, max: 10.5}
cmrr:
  - {result: cmrr_db, limit: ≥ 89 dB, vary: [amplitude_mm], max: 28300 * 10 / 10 ** (89 / 20)}
baseline_width:
  - {result: width_mm, limit: ≤ 1 mm, max: 1}
baseline_drift:
  - {result: drift_mm, limit: ≤ 5 mm, min: -5, max: 5}
noise:
  - {result: noise_uv, limit: ≤ 15 µV, vary: [amplitude_mm], max: 0.015 * 20}
input_impedance:
  - {result: impedance_megohm, limit: ≥ 2.5 MΩ, vary: [loaded_mm], given: {reference_mm: 20}, min: 20 * 2.5 / (2.5 + 0.62)}
