# The standard's limits, each turned into the reading that lies on it (docs/validation.md).
appearance: [{result: ok}]
calibrator:
  - {result: error_pct, limit: "max(±5 %, ±2 µV)", vary: [internal_mm], min: "10 * (1 - max(0.05, 2 / n))", max: "10 * (1 + max(0.05, 2 / n))"}
voltage:
  - {result: error_pct, limit: ±10(1 + 5 µV/U) %, vary: [amplitude_mm], min: good * (0.9 - 0.5 / n), max: good * (1.1 + 0.5 / n)}
sensitivity:
  - {result: error_pct, limit: ±5 %, vary: [amplitude_mm], min: 9.5, max: 10.5}
time_interval:
  - {result: error_pct, limit: ±5(1 + 0.05 s/T) %, vary: [first_mm, last_mm], min: good * (0.95 - 0.0025 / n), max: good * (1.05 + 0.0025 / n)}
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
  - {result: error_pct, limit: ±40 %, points: ["*/0.03s", "*/0.1s"], vary: [length_mm], min: 60 * n / 1.4, max: 60 * n / 0.6}
  - {result: error_pct, limit: ±20 %, points: ["*/0.3s", "*/1s"], vary: [length_mm], min: 60 * n / 1.2, max: 60 * n / 0.8}
frequency_response:
  - {result: deviation_pct, limit: ±10 %, vary: [amplitude_mm], references: ["*/10Hz"], min: 9, max: 11}
filter:
  - {result: below_pct, limit: ≥ 70 %, vary: [below_mm], min: 7}
  - {result: above_pct, limit: ≤ 70 %, vary: [above_mm], max: 7}
cmrr:
  - {result: cmrr_db, limit: ≥ 80 dB, vary: [common_mm], given: {reference_mm: 10}, max: 10}
baseline_width:
  - {result: width_mm, limit: ≤ 0.5 mm, max: 0.5}
baseline_drift:
  - {result: drift_mm, limit: ≤ 1 mm, min: -1, max: 1}
noise:
  - {result: noise_uv, limit: ≤ 3 µV, vary: [amplitude_mm], max: 3}
electrode_resistance:
  - {result: error_pct, limit: ±20 %, vary: [shown_kohm], min: n * 0.8, max: n * 1.2}
input_impedance:
  - {result: impedance_megohm, limit: ≥ 1 MΩ, vary: [loaded_mm], given: {reference_mm: 20}, min: 20 * 1 / (1 + 0.62)}
