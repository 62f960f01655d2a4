title: A straight line through the origin
metadata: {source: "NIST Statistical Reference Datasets, NoInt1"}
fits:
  line:
    function: b*x
    parameters: [b]
    x: [60, 61, 62, 63, 64, 65, 66, 67, 68, 69, 70]
    y: [130, 131, 132, 133, 134, 135, 136, 137, 138, 139, 140]
outputs:
  b: {description: Slope}
