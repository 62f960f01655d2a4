# First-order propagation misses the uncertainty from buoyancy here. See: ucalc eval jcgm101-mass.yaml -m gum --validate
title: Calibration of a 100 g weight with air buoyancy
metadata: {source: "JCGM 101, example 9.3"}
model: δm = (m_R + δm_R)*(1 + (ρ_a - ρ_0)*(1/ρ_W - 1/ρ_R)) - m_nom
outputs:
  δm: {unit: mg, description: Conventional mass minus the nominal 100 g}
constants:
  ρ_0: 1.2 kg/m³    # the conventional density of air
  m_nom: 100 g
inputs:
  m_R: {value: 100000 mg, standard: 0.05 mg, description: Conventional mass of the reference}
  δm_R: {value: 1.234 mg, standard: 0.02 mg, description: The small weight that balances the two}
  ρ_a: {limits: [1.10, 1.30], unit: kg/m³, description: Density of the air}
  ρ_W: {limits: [7000, 9000], unit: kg/m³, description: Density of the weight}
  ρ_R: {limits: [7950, 8050], unit: kg/m³, description: Density of the reference}
method: monte-carlo
coverage: {probability: 95 %}
