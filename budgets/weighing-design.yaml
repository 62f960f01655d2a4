title: Three 1 g weights from one standard
description: Made-up readings. Every pair of weights is compared, which is three comparisons more than are needed.
metadata: {source: An example of this project}
adjustment:
  unknowns: [s, a, b, c]
  observations:
    - s - a = d1
    - s - b = d2
    - s - c = d3
    - a - b = d4
    - a - c = d5
    - b - c = d6
    - s = m_S
  weights: equal    # fixed in advance, so that they cannot overfit the few readings
outputs:
  a: {unit: mg, description: First weight}
  b: {unit: mg, description: Second weight}
  c: {unit: mg, description: Third weight}
inputs:
  m_S: {value: 1000.012 mg, expanded: 10 µg, k: 2, bound: 10 µg, description: "The standard, from its certificate"}
  d1:
    description: Standard minus first weight
    readings: [21, 26, 19, 24, 23]
    unit: µg
    components: &comparator
      bias: {half_width: 3 µg, description: Eccentric loading and air buoyancy}
  d2: {readings: [-14, -9, -15, -12, -8], unit: µg, components: *comparator, description: Standard minus second}
  d3: {readings: [37, 33, 40, 34, 38], unit: µg, components: *comparator, description: Standard minus third}
  d4: {readings: [-33, -38, -31, -36, -35], unit: µg, components: *comparator, description: First minus second}
  d5: {readings: [17, 12, 15, 18, 13], unit: µg, components: *comparator, description: First minus third}
  d6: {readings: [44, 50, 47, 45, 49], unit: µg, components: *comparator, description: Second minus third}
