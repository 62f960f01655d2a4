title: Ammonium in water, from quality control
description: A budget with no equation, from a control chart and six rounds of a proficiency test.
metadata: {source: "Nordtest TR 537, example of ammonium"}
outputs:
  c: {value: 200 µg/L, relative: percent, description: Ammonium in the sample}
constants:
  bias: {value: [2.47, 2.74, 1.89, 1.43, 1.82, 2.86], unit: "%"}
rows:
  Control limits: {expanded: 3.34 %, k: 2}
  RMS of the bias: {standard: rms(bias)}
  Assigned values: {standard: 1.52 %}
coverage: {k: 2}
