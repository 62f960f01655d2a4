title: Calibration of a 1000 µL pipette by weighing
description: >
  Made-up readings. The densities of water and air come from empirical formulas, which take bare numbers:
  t/[1 °C] is the number of degrees, and the result gets its unit back in square brackets.
metadata: {source: An example of this project}
model: |
  V = m/(ρ_w - ρ_a)*(1 - ρ_a/ρ_b)*(1 - γ*(t_w - [20 °C]))
  ρ_w = [999.97495 kg/m³]*(1 - (w - 3.983035)^2*(w + 301.797)/(522528.9*(w + 69.34881)))
  ρ_a = [1 kg/m³]*(0.34848*p/[1 hPa] - 0.009*h/[1 %RH]*exp(0.061*a))/(273.15 + a)
  w = t_w/[1 °C]
  a = t_a/[1 °C]
outputs:
  V:
    description: Volume delivered at 20 °C
    unit: µL
    tolerance: {nominal: 1000 µL, half_width: 0.8 %, rule: guarded}
constants:
  ρ_b: 8000 kg/m³    # the weights that adjusted the balance
inputs:
  m:
    description: Mass of ten deliveries, one by one
    readings: [996.9, 997.4, 996.5, 997.1, 997.6, 996.8, 997.2, 996.6, 997.3, 997.0]
    unit: mg
    components:
      balance: {expanded: 0.04 mg, k: 2, description: Calibration of the balance}
      evaporation: {half_width: 0.1 mg, description: Loss during one weighing}
  t_w: {value: 21.5 °C, half_width: 0.2 K, description: Temperature of the water}
  t_a: {value: 21.8 °C, half_width: 0.5 K, description: Temperature of the air}
  p: {value: 1008 hPa, half_width: 2 hPa, description: Air pressure}
  h: {value: 48 %RH, half_width: 5 %RH, description: Relative humidity}
  γ: {value: 2.4e-4 1/°C, half_width: 10 % of value, description: Expansion coefficient of the pipette}
