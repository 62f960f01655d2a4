title: Calibration of a power sensor at 18 GHz
description: The sensor substitutes for a reference sensor on a stable source, at 50 MHz and at 18 GHz.
metadata: {source: "EA-4/02, example S6"}
model: K_X = (K_S + δK_D)*M_Sr*M_Xc/(M_Sc*M_Xr)*p_Cr*p_Cc*p
outputs:
  K_X: {description: Calibration factor of the unknown sensor}
inputs:
  K_S: {value: 0.957, expanded: 0.011, k: 2, description: "The reference's factor, from its certificate"}
  δK_D: {value: -0.001, half_width: 0.002, description: Its drift}
  M_Sr: {value: 1, half_width: 0.0008, distribution: u-shaped, description: Mismatch of the reference at 50 MHz}
  M_Sc: {value: 1, half_width: 0.014, distribution: u-shaped, description: Mismatch of the reference at 18 GHz}
  M_Xr: {value: 1, half_width: 0.0008, distribution: u-shaped, description: Mismatch of the unknown at 50 MHz}
  M_Xc: {value: 1, half_width: 0.0168, distribution: u-shaped, description: Mismatch of the unknown at 18 GHz}
  p_Cr: {value: 1, standard: 0.00142, description: Linearity and resolution of the meter at 50 MHz}
  p_Cc: {value: 1, standard: 0.000142, description: Linearity and resolution of the meter at 18 GHz}
  p: {readings: [0.9772, 0.9671, 0.9836], description: "Observed ratio of powers, reconnecting each time"}
coverage: {k: 2}
