title: A table of results
model: E = p_i - p_S
columns: [p_S, p_i]
outputs:
  E: {unit: bar, tolerance: {half_width: 0.02 bar}}
constants:
  d: {unit: bar}
inputs:
  p_i: {readings: [], unit: bar, components: {display: {resolution: d}}}
  p_S: {unit: bar, expanded: "max(0.01 % of reading, 0.4 mbar)", k: 2}
rounding: {step: 0.001 bar}
points: {file: found.csv}
