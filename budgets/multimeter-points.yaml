title: Calibration of a multimeter on DC volts
description: Made-up readings at five points. Relative amounts and the tolerance follow each point.
metadata: {source: An example of this project}
model: E = V_i - V_S
outputs:
  E:
    description: Error of indication
    unit: mV
    tolerance: {half_width: 0.0035 % of V_S + 0.05 mV, rule: non-binary}
inputs:
  V_i:
    description: Indication of the multimeter
    readings: []    # each point gives its own readings
    unit: V
    components:
      display: {resolution: 10 µV, description: Last digit of the display}
  V_S:
    description: Voltage of the calibrator
    value: 1 V
    components:
      certificate: {expanded: 3 ppm of value + 1 µV, k: 2, description: Its calibration}
      drift: {half_width: 5 ppm of value + 4 µV, description: Its one-year specification}
points: {file: multimeter-points.csv}
