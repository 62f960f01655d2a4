title: Calibration of a 10 kΩ standard resistor
description: The resistor substitutes for a reference at a long-scale multimeter, both in an oil bath.
metadata: {source: "EA-4/02, example S3"}
model: R_X = (R_S + δR_D + δR_TS)*r_C*r - δR_TX
outputs:
  R_X: {unit: Ω, description: Resistance of the unknown resistor}
inputs:
  R_S: {value: 10000.053 Ω, expanded: 5 mΩ, k: 2, description: "The reference, from its certificate"}
  δR_D: {value: 20 mΩ, half_width: 10 mΩ, description: Drift of the reference since its calibration}
  δR_TS: {value: 0 Ω, half_width: 2.75 mΩ, description: Temperature of the reference}
  r_C:
    description: Parasitic voltages and the resolution of the multimeter
    value: 1
    half_width: 1e-6
    distribution: triangular
  r:
    description: Ratio of the two indications
    readings: [1.0000104, 1.0000107, 1.0000106, 1.0000103, 1.0000105]
  δR_TX: {value: 0 Ω, half_width: 5.5 mΩ, description: Temperature of the unknown resistor}
