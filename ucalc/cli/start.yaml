# A budget to start from. Evaluate it with: ucalc eval FILE
title: Calibration of a voltmeter at 10 V

# The measurement equation. Every name in it is an input or a constant.
model: E = V_i - V_S

outputs:
  E:
    unit: mV
    description: Error of indication
    # tolerance: {half_width: 2 mV, rule: guarded}    # for a decision on conformity

# constants:                                          # exact values
#   L: 50 mm

inputs:
  V_i:
    description: Indication of the voltmeter
    readings: [10.0004, 10.0007, 10.0005, 10.0003, 10.0006]    # Type A; the value is their mean
    unit: V
    components:                                       # further deviations, each a row of the budget
      display: {resolution: 0.1 mV, description: Last digit of the display}
  V_S:
    description: Voltage of the calibrator
    value: 10 V
    components:
      certificate: {expanded: 0.12 mV, k: 2, description: From its certificate}
      drift: {half_width: 10 ppm of value + 40 uV, description: One-year specification}

# Other statements of uncertainty:
#   standard: 0.1 mV
#   limits: [9.9 V, 10.1 V]
#   sd: 0.2 mV, with n: 10
#   distribution: triangular, u-shaped, ... beside half_width

# method: monte-carlo                                 # see: ucalc methods
# coverage: {k: 2}                                    # the default is 95.45 %, with k from the degrees of freedom
