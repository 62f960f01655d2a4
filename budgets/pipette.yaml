title: Calibration of a 1000 µL pipette by weighing
description: >
  Made-up readings. The densities of water and air are reference functions. A formula's own uncertainty is a row like
  any other: δρ_w is that of water, and that of air is too small to matter.
metadata: {source: An example of this project}
model: |
  V = m/(ρ_w - ρ_a)*(1 - ρ_a/ρ_b)*(1 - γ*(t_w - [20 °C]))
  ρ_w = water_density(t_w) + δρ_w
  ρ_a = air_density(t_a, p, h)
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
  δρ_w: {value: 0 kg/m³, standard: 4.5e-4 kg/m³, description: Formula for the density of water}
