title: Temperature from a calibrated Pt100, above and below 0 °C
description: >
  Made-up readings. The sensor's certificate gives R_0, A, B and C of the Callendar-Van Dusen equation, which has no
  closed form for t below 0 °C. The certificate's uncertainty is stated in temperature, and so is added there.
metadata: {source: An example of this project}
implicit:
  unknowns: {t_S: 0 °C}
  equations:
    - R = R_0*W(t_S)
model: |
  W(t) = 1 + A*t + B*t^2 + if(t < [0 °C], C*(t - [100 °C])*t^3, 0)
  t_X = t_S + δt_S + δt_H
outputs:
  t_X: {unit: °C, description: Temperature of the bath}
constants:
  R_0: 100.012 Ω
  A: 3.9091e-3 1/°C
  B: -5.802e-7 1/°C^2
  C: -4.21e-12 1/°C^4
inputs:
  R:
    description: Resistance of the sensor
    unit: Ω
    components:
      bridge: {expanded: 20 ppm of reading + 1 mΩ, k: 2, description: Calibration of the bridge}
      noise: {standard: 0.4 mΩ, description: Scatter of the readings}
  δt_S: {value: 0 K, expanded: 15 mK, k: 2, description: Calibration of the sensor}
  δt_H: {value: 0 K, half_width: 4 mK, description: Self-heating}
points:
  - {label: −80 °C, R: 68.3241 Ω}
  - {label: 0 °C, R: 100.0159 Ω}
  - {label: 200 °C, R: 175.8902 Ω}
