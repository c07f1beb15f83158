# The standard's limits, each turned into the reading that lies on it (docs/validation.md).
appearance: [{result: ok}]
voltage:
  - {result: error_pct, limit: ±10 %, vary: [amplitude_mm], min: 9, max: 11}
sweep_speed:
  - {result: error_pct, limit: ±10 %, vary: [length_mm], min: 50 / 1.1, max: 50 / 0.9}
frequency_response:
  - {result: deviation_pct, limit: +5/−30 %, vary: [amplitude_mm], references: ["*/10Hz"], min: 7, max: 10.5}
heart_rate: &rate
  - {result: error_bpm, limit: ±(5 % + 1), vary: [shown_bpm], min: (n - 1) / 1.05, max: (n + 1) / 0.95}
static_range:
  - {result: maximum_mmhg, limit: ≥ 260 mmHg, min: 260}
static_pressure:
  - {result: error_mmhg, limit: "max(±3 mmHg, ±2 %)", vary: [shown_mmhg], min: "min(n - 3, n / 1.02)", max: "max(n + 3, n / 0.98)"}
nibp_repeatability:
  - result: repeatability_mmhg
    limit: ≤ 3 mmHg
    vary: [n1_mmhg, n2_mmhg, n3_mmhg, n4_mmhg, n5_mmhg]
    given: {n1_mmhg: 120, n2_mmhg: 120, n3_mmhg: 120, n4_mmhg: 120, n5_mmhg: 120}
    min: 120 - 3 * 2.33
    max: 120 + 3 * 2.33
leak:
  # The range is an option, 260 mmHg by default.
  - {result: start_mmhg, limit: 50–100 %, given: {end_mmhg: 130}, min: 260 / 2}
  - {result: start_mmhg, limit: 50–100 %, given: {end_mmhg: 260}, max: 260}
  - {result: leak_mmhg_per_min, limit: ≤ 6 mmHg/min, vary: [end_mmhg], given: {start_mmhg: 200}, min: 200 - 6 * 5, max: 200 + 6 * 5}
spo2_repeatability:
  # The squares of the deviations add up to 5 × 3² and 5 × 2².
  - {result: repeatability_pct, limit: ≤ 3 %, points: [spo2_70], vary: [n1_pct], given: {n2_pct: 65.5, n3_pct: 71.5, n4_pct: 68.5, n5_pct: 70, n6_pct: 70}, max: 74.5}
  - {result: repeatability_pct, limit: ≤ 2 %, points: [spo2_90, spo2_100], vary: [n1_pct], given: {n2_pct: 92, n3_pct: 96, n4_pct: 94, n5_pct: 95, n6_pct: 95}, max: 98}
pulse_rate: *rate
etco2:
  # At 684 mmHg the gas is 34.2 mmHg. One reading of three moves three times as far as the mean.
  - result: error_mmhg
    limit: ±(8 % + 3.2 mmHg)
    vary: [n1_mmhg, n2_mmhg, n3_mmhg]
    given: {atmosphere_mmhg: 684, n1_mmhg: 34, n2_mmhg: 34, n3_mmhg: 34}
    min: 3 * (34.2 - 3.2) / 1.08 - 68
    max: 3 * (34.2 + 3.2) / 0.92 - 68
respiration_rate:
  - {result: error_rpm, limit: ±2 /min, vary: [n1_rpm, n2_rpm, n3_rpm], given: {n1_rpm: n, n2_rpm: n, n3_rpm: n}, min: n - 3 * 2, max: n + 3 * 2}
