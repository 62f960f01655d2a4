title: Inspection of ball bearings
description: The guard band that lets one bad bearing in a thousand through. The reading is made up.
metadata: {source: "JCGM 106, example in 9.5.4"}
model: r = r_m
outputs:
  r:
    description: Radial error motion
    unit: µm
    tolerance:
      upper: 2
      rule: guarded
      guard: {false_accept: 0.1 %}
      population: {value: 1, standard: 0.5, distribution: gamma}
inputs:
  r_m: {value: 1.2 µm, standard: 0.25 µm, description: Reading of the test rig}
