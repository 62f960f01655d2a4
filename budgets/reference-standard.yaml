title: Choice of a reference standard
description: Made-up figures for a voltmeter. How good must the calibrator be for a test uncertainty ratio of 4?
# ucalc solve reference-standard.yaml --vary 'V_S.expanded=0 mV..1 mV' --until 'TUR(E) >= 4'
metadata: {source: An example of this project}
model: E = V_i - V_S
outputs:
  E:
    description: Error of indication
    unit: mV
    tolerance: {half_width: 1 mV}
inputs:
  V_i: {value: 10.0003 V, pooled_sd: 0.15 mV, n: 4, description: Mean reading of the voltmeter}
  V_S: {value: 10 V, expanded: 0.3 mV, k: 2, description: Voltage of the calibrator}
