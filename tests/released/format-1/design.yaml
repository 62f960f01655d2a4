adjustment:
  unknowns: [v, w]
  observations: [v = x1, w = x2, v - w = x3]
comparison: {participants: [x1, x2], reference: mean}
inputs:
  x1: {value: 1.00 V, standard: 0.02}
  x2: {value: 1.02 V, half_width: 0.03}
  x3: {value: -0.01 V, expanded: 0.02, k: 2}
