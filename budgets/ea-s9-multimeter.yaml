title: Calibration of a hand-held multimeter at 100 V
description: The resolution of the display dominates, so k is taken from a rectangular distribution.
metadata: {source: "EA-4/02, example S9"}
model: E_X = V_i - V_S
outputs:
  E_X: {unit: V, description: Error of indication}
inputs:
  V_i: {value: 100.1 V, resolution: 0.1 V, description: Indication of the multimeter}
  V_S:
    description: Voltage of the calibrator
    value: 100 V
    components:
      certificate: {expanded: 20 ppm, k: 2, description: Its calibration}
      specification: {half_width: 0.01 % of value + 1 mV, description: "Drift, temperature, mains and loading"}
coverage: {probability: 95 %, distribution: rectangular}
rounding: {digits: 1}
