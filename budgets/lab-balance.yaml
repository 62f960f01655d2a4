title: Analytical balance at several loads
description: Made-up readings, with the rows that are customary under EURAMET cg-18.
metadata: {source: After EURAMET cg-18 with made-up readings}
model: E = I - m_ref
outputs:
  E: {unit: mg, description: Error of indication}
constants:
  d: 0.1 mg                             # the scale interval
  L_ecc: 100 g                          # the load of the eccentricity test
  ecc: [0.1 mg, -0.2 mg, 0 mg, 0.1 mg]  # each corner minus the centre
  U_ref: {unit: mg}                     # from the weights' certificate, at each point
  mpe: {unit: mg}                       # of their class, at each point
inputs:
  I:
    description: Indication
    unit: g
    components:
      repeatability:
        description: Six loadings of 100 g. Each point is read once.
        readings: [100.0002, 100.0001, 100.0002, 100.0003, 100.0002, 100.0001]
        n: 1
      zero: {resolution: d, description: Rounding at no load}
      load: {resolution: d, description: Rounding under load}
      eccentricity:
        description: Half the largest difference, in proportion to the load
        half_width: max(max(ecc), -min(ecc))/(2*L_ecc)*I
  m_ref:
    description: Conventional mass of the weights
    unit: g
    components:
      certificate: {expanded: U_ref, k: 2}
      drift: {half_width: U_ref}
      buoyancy: {half_width: mpe/4, description: The balance was adjusted just before}
points:
  - {label: 10 g, I: 10.0000, m_ref: 10.00001, U_ref: 0.02, mpe: 0.06}
  - {label: 50 g, I: 50.0001, m_ref: 50.00002, U_ref: 0.03, mpe: 0.10}
  - {label: 100 g, I: 100.0002, m_ref: 99.99997, U_ref: 0.05, mpe: 0.16}
  - {label: 200 g, I: 200.0005, m_ref: 200.00006, U_ref: 0.10, mpe: 0.30}
