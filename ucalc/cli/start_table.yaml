# A table to start from. Evaluate it with: ucalc eval FILE
title: Calibration of a caliper at 100 mm

outputs:
  E:
    description: Error of indication
    value: 20 µm                                      # leave it out to state only U
    # relative: percent of L                          # also state U in per cent
    # tolerance: {half_width: 50 µm, rule: guarded}   # for a decision on conformity

constants:
  L: 100 mm

# A row for each source of uncertainty, under any name.
rows:
  Repeatability:
    readings: [100.02, 100.03, 100.02, 100.01, 100.02]
    unit: mm
    n: 1                                              # the result is one reading
  Resolution: {resolution: 0.01 mm}
  Gauge block certificate: {expanded: 0.1 µm + 2 ppm of L, k: 2, category: reference}
  Gauge block drift: {half_width: 0.3 µm, category: reference}
  Temperature difference: {half_width: 1 K, sensitivity: 11.5e-6/K * L}
  Jaws out of parallel: {amount: 8 µm, divisor: sqrt(3)}

# Other statements of uncertainty:
#   standard: 2 µm
#   limits: [-3 µm, 5 µm]
#   distribution: triangular, u-shaped, ... beside half_width
#   dof: 9    # degrees of freedom

# coverage: {k: 2}                                    # the default is 95.45 %, with k from the degrees of freedom
