title: Alpha activity of a liquid sample
description: A sample and a blank are counted. Is there any activity, and what is the least that would be found?
metadata: {source: "ISO 11929:2010, example 1a, as UncertRadio computes it"}
model: c = (n_g/t_g - n_0/t_0)/(V*ε*f)
outputs:
  c:
    description: Activity concentration
    unit: Bq/L
    detection: {gross: n_g, alpha: 5 %, beta: 5 %}
allow: [nonlinear]    # the standard propagates to first order
constants:
  t_g: {value: 360 s, description: Counting time of the sample}
  t_0: {value: 7200 s, description: Counting time of the blank}
inputs:
  n_g: {value: 2591, standard: sqrt(n_g), description: Counts of the sample}
  n_0: {value: 41782, standard: sqrt(n_0), description: Counts of the blank}
  V: {value: 0.5 L, standard: 0.005 L, description: Volume of the sample}
  ε: {value: 0.3, standard: 0.015, description: Efficiency of the detector}
  f: {value: 0.6, half_width: 0.2, description: Self-absorption}
