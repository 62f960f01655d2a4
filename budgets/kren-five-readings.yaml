title: Křen's five readings
description: Five draws from a standard normal distribution.
metadata: {source: "P. Křen, On the confidence interval of measurement uncertainties, section 2"}
model: y = x
inputs:
  x: {readings: [0.7630, -2.5351, -0.9574, 1.0314, -0.0895], description: The readings}
method: kren
coverage: {k: 2}
