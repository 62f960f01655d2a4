# ucalc region jcgm102-region.yaml Y1 Y2 -m monte-carlo
title: Two outputs with a dominant common effect
metadata: {source: "JCGM 102, example 9.2.4"}
model: |
  Y1 = X1 + X3
  Y2 = X2 + X3
inputs:
  X1: {value: 0, standard: 1, description: An effect on the first output alone}
  X2: {value: 0, standard: 1, description: An effect on the second output alone}
  X3: {value: 0, standard: 3, distribution: rectangular, description: The effect that they share}
coverage: {probability: 95 %}
