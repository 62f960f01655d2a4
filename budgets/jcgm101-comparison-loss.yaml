title: Comparison loss of a microwave power meter
description: Both estimates are 0, where first order gives no uncertainty at all. The distribution is exponential.
metadata: {source: "JCGM 101, example 9.4"}
model: δY = X1^2 + X2^2
outputs:
  δY: {description: Comparison loss}
inputs:
  X1: {value: 0, standard: 0.005, description: Real part of the reflection coefficient}
  X2: {value: 0, standard: 0.005, description: Its imaginary part}
method: monte-carlo
options:
  monte-carlo: {trials: 2e6, interval: shortest}
coverage: {probability: 95 %}
