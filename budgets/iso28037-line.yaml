title: A straight line through points with uncertain x and y
metadata: {source: "ISO/TS 28037, example of a line with uncertain x and y"}
fits:
  line:
    x: [1.2, 1.9, 2.9, 4.0, 4.7, 5.9]
    y: [3.4, 4.4, 7.2, 8.5, 10.8, 13.5]
    x_uncertainty: 0.2
    y_uncertainty: [0.2, 0.2, 0.2, 0.4, 0.4, 0.4]
    parameters: [a, b]
outputs:
  a: {description: Intercept}
  b: {description: Slope}
