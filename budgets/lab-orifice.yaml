title: Mass flow of water through an orifice plate
description: >
  Made-up readings. The discharge coefficient depends on the Reynolds number, and so on the flow that is sought. It is
  Stolz's equation for corner tappings; put in the one that your standard or calibration prescribes.
metadata: {source: An example of this project}
implicit:
  unknowns: {q_m: 1 kg/s}
  equations:
    - q_m = C/sqrt(1 - β^4)*(pi*d^2/4)*sqrt(2*Δp*ρ)
model: |
  C = (0.5959 + 0.0312*β^2.1 - 0.184*β^8 + 0.0029*β^2.5*(10^6/Re)^0.75)*(1 + δC)
  Re = 4*q_m/(pi*μ*D)
  β = d/D
  ρ = water_density(t)
outputs:
  q_m: {unit: kg/s, relative: percent, description: Mass flow}
inputs:
  d: {value: 50.01 mm, half_width: 0.03 mm, description: Bore of the plate}
  D: {value: 100.1 mm, half_width: 0.3 mm, description: Bore of the pipe}
  Δp: {value: 250 mbar, expanded: 0.2 % of reading, k: 2, description: Differential pressure}
  t: {value: 20 °C, half_width: 1 K, description: Temperature of the water}
  μ: {value: 1.002 mPa·s, half_width: 3 % of value, description: Viscosity of the water}
  δC: {value: 0, expanded: 0.6 %, k: 2, description: Equation of the discharge coefficient}
