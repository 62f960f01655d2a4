title: Comparison of a 100 Ω resistor among five laboratories
description: Made-up results, as deviations from the nominal value. One laboratory is left out of the reference.
metadata: {source: An example of this project}
comparison:
  participants: [A, B, C, D, E]
  exclude: [D]
  reference: weighted-mean
inputs:
  A: {value: 12.4 µΩ, expanded: 1.0 µΩ, k: 2, description: Pilot laboratory}
  B: {value: 13.1 µΩ, expanded: 1.8 µΩ, k: 2, description: Second laboratory}
  C: {value: 11.7 µΩ, expanded: 1.4 µΩ, k: 2, description: Third laboratory}
  D: {value: 15.6 µΩ, expanded: 1.6 µΩ, k: 2, description: "Fourth laboratory, whose bridge was found faulty"}
  E: {value: 12.9 µΩ, expanded: 2.6 µΩ, k: 2, description: Fifth laboratory}
