title: DC voltage of a multimeter
description: The made-up readings of the example certificate.
metadata: {source: An example of this project}
model: E = V_i - V_S
columns: [V_S, V_i]
outputs:
  E:
    description: Error of indication
    unit: mV
    tolerance: {half_width: 0.0035 % of V_S + 0.05 mV, rule: non-binary}
inputs:
  V_i:
    description: Mean indication
    readings: []    # each point gives its own readings
    unit: V
    components:
      display: {resolution: 10 µV, description: Last digit of the display}
  V_S:
    description: Reference voltage
    unit: V
    components:
      certificate: {expanded: 3 ppm of value + 1 µV, k: 2, description: The calibrator's calibration}
      drift: {half_width: 5 ppm of value + 4 µV, description: Its one-year specification}
points: {file: found.csv}
