# The warning `nonlinear` is right here: the products δα*θ and α_S*δθ count at second order.
# Compare: ucalc diff gum-h1-end-gauge.yaml -m gum -m second-order
title: Calibration of an end gauge
description: A 50 mm gauge is compared with a standard of the same nominal length.
metadata: {source: "GUM (JCGM 100), example H.1"}
model: l = l_S + d - l_S*(δα*θ + α_S*δθ)
outputs:
  l: {unit: nm, description: Length at 20 °C}
inputs:
  l_S: {value: 50.000623 mm, expanded: 0.075 µm, k: 3, dof: 18, description: "The standard, from its certificate"}
  d:
    description: Measured difference in length
    value: 215 nm
    components:
      repeatability: {standard: 5.8 nm, dof: 24, type: A, description: Mean of five observations}
      random: {standard: 3.9 nm, dof: 5, description: Random effects of the comparator}
      systematic: {standard: 6.7 nm, uncertainty_of_uncertainty: 25 %, description: Its systematic effects}
  α_S: {value: 11.5e-6 1/°C, half_width: 2e-6, description: Expansion coefficient of the standard}
  θ:
    description: Temperature of the test bed minus 20 °C
    value: -0.1 °C
    components:
      mean: {standard: 0.2 °C, description: Mean temperature of the bed}
      cycle: {half_width: 0.5 °C, distribution: u-shaped, description: Cycling of the thermostat}
  δα:
    description: Difference between the expansion coefficients
    value: 0 1/°C
    half_width: 1e-6
    uncertainty_of_uncertainty: 10 %
  δθ:
    description: Difference in temperature between the gauges
    value: 0 °C
    half_width: 0.05 °C
    uncertainty_of_uncertainty: 50 %
coverage: {probability: 99 %}
