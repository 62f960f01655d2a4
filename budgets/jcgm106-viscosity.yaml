title: Conformity of an engine oil's viscosity
metadata: {source: "JCGM 106, example in 7.4"}
model: ν = ν_m
outputs:
  ν:
    description: Kinematic viscosity
    unit: mm²/s
    tolerance: {lower: 12.5, upper: 16.3, rule: simple}
inputs:
  ν_m: {value: 13.6 mm²/s, standard: 1.8 mm²/s, description: Measured viscosity}
