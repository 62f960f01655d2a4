# ucalc diff grabe-rectangle.yaml -m all
title: Area of a rectangle
description: Grabe's example, with made-up readings. Each side is read ten times and has an unknown, bounded bias.
metadata: {source: "M. Grabe, Metrologia 38 (2001) 97, section 4.1"}
model: A = x*y
outputs:
  A: {unit: mm², description: Area}
inputs:
  x:
    description: Width
    readings: [10.003, 9.994, 10.007, 9.998, 10.009, 9.992, 10.001, 10.005, 9.996, 10.002]
    unit: mm
    components:
      bias: {half_width: 10 µm, description: Unknown systematic error}
  y:
    description: Height
    readings: [19.997, 20.004, 20.008, 19.991, 20.002, 19.999, 20.007, 19.994, 19.996, 20.005]
    unit: mm
    components:
      bias: {half_width: 10 µm, description: Unknown systematic error}
method: grabe
coverage: {k: 2, probability: 95 %}
