title: An impedance as one complex quantity
description: The readings of gum-h2-impedance. The real part is the resistance, and the imaginary part the reactance.
metadata: {source: "GUM (JCGM 100), example H.2"}
model: Z = polar(V/I, φ)
outputs:
  Z: {unit: Ω, description: Impedance}
inputs:
  V: {readings: [5.007, 4.994, 5.005, 4.990, 4.999], unit: V, description: Amplitude of the voltage}
  I: {readings: [19.663, 19.639, 19.640, 19.685, 19.678], unit: mA, description: Amplitude of the current}
  φ: {readings: [1.0456, 1.0438, 1.0468, 1.0428, 1.0433], unit: rad, description: Phase between them}
simultaneous: [[V, I, φ]]
