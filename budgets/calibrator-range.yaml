# ucalc sweep calibrator-range.yaml --vary 'V=0 V..10 V'
title: Capability of a DC calibrator
metadata: {source: An example of this project}
model: V_out = V
outputs:
  V_out: {unit: µV, description: Voltage at the terminals}
inputs:
  V:
    description: Setting of the calibrator
    value: 1 V
    components:
      offset: {standard: 4 µV, description: Thermal voltages and zero drift}
      gain: {expanded: 3 ppm of value, k: 2, description: Its calibration}
      drift: {half_width: 2 ppm of value + 1 µV, description: Its one-year specification}
