title: Calibration of a 50 mm gauge block
description: >
  The block is compared with a reference of the same material. Both δα and Δt have the estimate 0, so their product
  counts only at second order.
metadata: {source: "EA-4/02, example S4"}
model: l_X = l_S + δl_D + δl + δl_C - L*(α*δt + δα*Δt) - δl_V
outputs:
  l_X: {unit: nm, description: Length of the unknown block at 20 °C}
constants:
  L: 50 mm          # nominal length
  α: 11.5e-6 1/K    # mean expansion coefficient of the two blocks
inputs:
  l_S: {value: 50.00002 mm, expanded: 30 nm, k: 2, description: "The reference, from its certificate"}
  δl_D: {value: 0 nm, half_width: 30 nm, distribution: triangular, description: Drift of the reference}
  δl:
    description: Observed difference; the comparator's repeatability is known from earlier work
    readings: [-100, -95, -80, -95, -100]
    unit: nm
    pooled_sd: 12 nm
  δl_C: {value: 0 nm, half_width: 32 nm, description: Offset and nonlinearity of the comparator}
  δt: {value: 0 K, half_width: 0.05 K, description: Difference in temperature between the blocks}
  δα:
    description: Difference between their expansion coefficients
    value: 0 1/K
    half_width: 2e-6 1/K
    distribution: triangular
  Δt: {value: 0 K, half_width: 0.5 K, description: Their mean temperature minus 20 °C}
  δl_V: {value: 0 nm, half_width: 6.7 nm, description: Contact away from the centre of the face}
method: second-order
