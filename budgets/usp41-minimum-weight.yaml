title: Minimum weight of an analytical balance
description: The minimum weight is the load of which twice the repeatability is 0.10 %.
# ucalc solve usp41-minimum-weight.yaml --vary 'R=1 mg..200 g' --until 'U(W) <= 0.10 % of W'
metadata: {source: "USP General Chapter 41, example of repeatability"}
model: W = R
outputs:
  W: {description: Net weight, unit: g}
coverage: {k: 2}
inputs:
  R:
    description: Reading of the balance
    value: 1 g
    components:
      # The chapter counts only this. For the whole uncertainty, add the other rows of your certificate.
      repeatability: {pooled_sd: 0.00015 g, n: 1, description: Standard deviation of ten weighings}
