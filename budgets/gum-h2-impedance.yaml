title: Resistance and reactance from simultaneous readings
description: Voltage, current and phase are read together five times, so their means are correlated.
metadata: {source: "GUM (JCGM 100), example H.2"}
model: |
  R = Z*cos(φ)
  X = Z*sin(φ)
  Z = V/I
outputs:
  R: {unit: Ω, description: Resistance}
  X: {unit: Ω, description: Reactance}
  Z: {unit: Ω, description: Magnitude of the impedance}
inputs:
  V: {readings: [5.007, 4.994, 5.005, 4.990, 4.999], unit: V, description: Amplitude of the voltage}
  I: {readings: [19.663, 19.639, 19.640, 19.685, 19.678], unit: mA, description: Amplitude of the current}
  φ: {readings: [1.0456, 1.0438, 1.0468, 1.0428, 1.0433], unit: rad, description: Phase between them}
simultaneous: [[V, I, φ]]
