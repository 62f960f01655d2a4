title: A weighing, corrected by the balance's error line through the origin
description: >
  Made-up readings. A balance is set to zero before each weighing, so its error is 0 at no load, and the line has no
  intercept. The weights of the calibration share their errors, which the scatter about the line cannot show.
metadata: {source: An example of this project}
fits:
  E:
    description: Errors of indication at the calibration
    x: [20, 50, 80, 110, 140, 170, 200]
    x_unit: g
    y: [0.1, 0.1, 0.3, 0.3, 0.5, 0.5, 0.7]
    y_unit: mg
    function: a*x
    parameters: [a]
model: m = R - E(R) + δm_W
outputs:
  m: {description: Conventional mass of the load}
inputs:
  R:
    description: Reading
    value: 125.0342 g
    components:
      repeatability: {pooled_sd: 0.08 mg, n: 1, dof: 9}
      resolution: {resolution: 0.1 mg}
  δm_W: {value: 0 mg, expanded: 0.5 ppm of R, k: 2, description: Weights of the calibration}
