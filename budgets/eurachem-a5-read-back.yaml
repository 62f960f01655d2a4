title: Cadmium in a leach solution, read back from a line
description: Five standards are measured three times each by atomic absorption, and the sample twice.
metadata: {source: "Eurachem/CITAC guide QUAM, example A5"}
model: c = (A - B0)/B1
outputs:
  c: {unit: mg/L, description: Concentration in the leach solution}
fits:
  line:
    description: Absorbance against concentration
    x: [0.1, 0.1, 0.1, 0.3, 0.3, 0.3, 0.5, 0.5, 0.5, 0.7, 0.7, 0.7, 0.9, 0.9, 0.9]
    y: [0.028, 0.029, 0.029, 0.084, 0.083, 0.081, 0.135, 0.131, 0.133, 0.180, 0.181, 0.183, 0.215, 0.230, 0.216]
    x_unit: mg/L
    parameters: [B0, B1]
inputs:
  A:
    description: Absorbance of the sample, which scatters like the points about the line
    readings: [0.0712, 0.0716]
    pooled_sd: line
