format: 1
title: Every kind of statement
metadata: {revision: 3}
units: [HRC]
model: |
  y = (a + b + c + d + e)*g*(1 + α*(t - [20 °C])) + s + p0 + p1*L
  z = a - b
outputs:
  y: {unit: mV, tolerance: {lower: 0 V, upper: 20 V, rule: non-binary}, cmc: 1 mV + 2 ppm of value, require: {min_tur: 2}}
  z: {unit: V}
constants: {α: 1e-5 1/°C, L: 2 mm}
fits:
  line: {x: [1, 2, 3, 4], y: [0.11, 0.19, 0.32, 0.39], x_unit: mm, y_unit: V, parameters: [p0, p1]}
inputs:
  a: {readings: {file: run.csv, column: a}, unit: V}
  b: {readings: [2.01, 2.03, 2.00, 2.02], unit: V}
  c: {readings: [[1.0, 1.1], [1.2, 1.1], [1.0, 1.0]], unit: V}
  d:
    value: 1 V
    sd: 10 mV
    n: 5
    components:
      meter: {half_width: 0.01 % of reading + 2 digits of 1 mV, distribution: trapezoidal, beta: 0.5}
      display: {resolution: 1 mV}
  e: {limits: [-1, 1], unit: mV, distribution: u-shaped}
  g: {value: 1, expanded: 20 ppm, probability: 95 %, uncertainty_of_uncertainty: 25 %}
  t: {value: 23 °C, standard: 100 mK}
  s: {from: design.yaml, output: v}
simultaneous: [[a, b]]
correlations: [{between: [e, t], r: 0.3}]
coverage: {probability: 99 %}
rounding: {digits: 2, mode: up}
options: {monte-carlo: {trials: 1e5, seed: 7}}
points:
  - {label: first}
  - {label: second, d: 2 V, L: 3 mm}
