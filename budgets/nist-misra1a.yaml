title: A curve that is not linear in its parameters
description: Adsorbed volume against pressure. The fit begins at the first of NIST's two sets of starting values.
metadata: {source: "NIST Statistical Reference Datasets, Misra1a"}
fits:
  volume:
    function: b1*(1 - exp(-b2*x))
    parameters: {b1: 500, b2: 0.0001}
    x: [77.6, 114.9, 141.1, 190.8, 239.9, 289.0, 332.8, 378.4, 434.8, 477.3, 536.8, 593.1, 689.1, 760.0]
    y: [10.07, 14.73, 17.94, 23.93, 29.61, 35.18, 40.02, 44.82, 50.76, 55.05, 61.01, 66.40, 75.47, 81.78]
outputs:
  b1: {description: Volume at saturation}
  b2: {description: Rate constant}
