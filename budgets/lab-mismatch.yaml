title: Mismatch correction of a power sensor
description: >
  Made-up readings. Both reflection coefficients are known in magnitude and phase, so the mismatch is corrected, and is
  no longer a U-shaped row. The network analyser's uncertainty is stated for the real and the imaginary part.
metadata: {source: An example of this project}
model: |
  Γ_G = complex(a_G, b_G)
  Γ_L = complex(a_L, b_L)
  M = abs(1 - Γ_G*Γ_L)^2
  P = P_i/K*M
  Z_L = Z_0*(1 + Γ_L)/(1 - Γ_L)
outputs:
  P: {unit: mW, relative: percent, description: Power that the source gives to a matched load}
  Z_L: {unit: Ω, description: Impedance of the sensor}
constants: {Z_0: 50 Ω}
inputs:
  P_i: {value: 0.9712 mW, standard: 0.0004 mW, description: Indicated power}
  K: {value: 0.982, expanded: 0.006, k: 2, description: Calibration factor of the sensor}
  a_G: {value: 0.10, standard: 0.008, description: "Reflection of the source, real part"}
  b_G: {value: 0.05, standard: 0.008, description: "Reflection of the source, imaginary part"}
  a_L: {value: -0.08, standard: 0.004, description: "Reflection of the sensor, real part"}
  b_L: {value: 0.12, standard: 0.004, description: "Reflection of the sensor, imaginary part"}
