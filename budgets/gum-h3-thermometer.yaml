title: Correction of a thermometer from a calibration line
description: A line is fitted to eleven observed corrections, and gives the correction at 30 °C.
metadata: {source: "GUM (JCGM 100), example H.3"}
model: b = y1 + y2*(t - [20 °C])
outputs:
  b: {unit: °C, description: Correction at the temperature t}
constants:
  t: 30 °C
fits:
  line:
    description: Observed corrections against the thermometer's readings
    x: [21.521, 22.012, 22.512, 23.003, 23.507, 23.999, 24.513, 25.002, 25.503, 26.010, 26.511]
    y: [-0.171, -0.169, -0.166, -0.159, -0.164, -0.165, -0.156, -0.157, -0.159, -0.161, -0.160]
    x_unit: °C
    y_unit: °C
    x0: 20 °C
    parameters: [y1, y2]
