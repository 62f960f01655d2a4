# A point for each line of the tables. This gives table 2, and with `--k 1 --probability 68%` table 1:
#   ucalc simulate grabe-tables.yaml -m gum -m grabe --bias x.bias=f_x --bias y.bias=f_y
title: Grabe's simulation of a rectangle
metadata: {source: "M. Grabe, Metrologia 38 (2001) 97, tables 1 and 2"}
model: A = x*y
outputs:
  A: {unit: mm², description: Area}
constants: {f_x: 0 µm, f_y: 0 µm}    # the actual biases, which the laboratory does not know
inputs:
  x:
    description: Width; its readings scatter as much as a rectangle of the bias's bound
    value: 1 cm
    sd: 5.7735 µm
    n: 10
    components:
      bias: {half_width: 10 µm, description: Unknown systematic error}
  y:
    description: Height
    value: 2 cm
    sd: 5.7735 µm
    n: 10
    components:
      bias: {half_width: 10 µm, description: Unknown systematic error}
coverage: {k: 2, probability: 95 %}
allow: [unpaired-readings]           # the simulated readings are paired
points:
  - {label: "10, -10", f_x: 10, f_y: -10}
  - {label: "5, -5", f_x: 5, f_y: -5}
  - {label: "10, 10", f_x: 10, f_y: 10}
  - {label: "5, 5", f_x: 5, f_y: 5}
  - {label: "10, 0", f_x: 10, f_y: 0}
  - {label: "0, 10", f_x: 0, f_y: 10}
  - {label: "5, 0", f_x: 5, f_y: 0}
  - {label: "0, 5", f_x: 0, f_y: 5}
