title: Inspection of precision resistors
description: How many bad resistors are shipped, and how many good ones are thrown away. The reading is made up.
metadata: {source: "JCGM 106, example in 9.5.3"}
model: R = R_m
outputs:
  R:
    description: Resistance
    unit: Ω
    tolerance:
      lower: 1499.8
      upper: 1500.2
      rule: guarded
      guard: 0.25
      population: {value: 1500, standard: 0.12}    # what the production makes
inputs:
  R_m: {value: 1500.10 Ω, standard: 0.04 Ω, description: Reading of the ohmmeter}
