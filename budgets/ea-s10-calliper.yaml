title: Calibration of a vernier calliper at 150 mm
description: Two rectangular rows dominate, so k is taken from the trapezoid that they make.
metadata: {source: "EA-4/02, example S10"}
model: E_X = l_i - l_S + L*α*Δt + δl_M
outputs:
  E_X: {unit: µm, description: Error of indication}
constants:
  L: 150 mm         # nominal length
  α: 11.5e-6 1/K    # expansion coefficient of steel
inputs:
  l_i: {value: 150.10 mm, resolution: 50 µm, description: Indication of the calliper}
  l_S: {value: 150 mm, half_width: 0.8 µm, description: "Gauge block, within the tolerance of its grade"}
  Δt: {value: 0 K, half_width: 2 K, description: Difference in temperature between calliper and block}
  δl_M: {value: 0 mm, half_width: 50 µm, description: "Measuring force, Abbe error and play"}
coverage: {probability: 95 %, distribution: trapezoidal}
