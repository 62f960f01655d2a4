title: Calibration of a 10 kg weight
description: The weight is compared with a reference of the same nominal value on a mass comparator.
metadata: {source: "EA-4/02, example S2"}
model: m_X = m_S + δm_D + δm + δm_C + δB
outputs:
  m_X: {unit: g, description: Conventional mass of the unknown weight}
inputs:
  m_S:
    description: Conventional mass of the reference, from its certificate
    value: 10000.005 g
    expanded: 45 mg
    k: 2
  δm_D: {value: 0 g, half_width: 15 mg, description: Drift of the reference since its calibration}
  δm:
    description: Observed difference; the comparator's repeatability is known from earlier work
    readings: [0.01, 0.03, 0.02]
    unit: g
    pooled_sd: 25 mg
  δm_C: {value: 0 g, half_width: 10 mg, description: Eccentric loading and magnetic effects}
  δB: {value: 0 g, half_width: 10 mg, description: "Air buoyancy, not corrected"}
