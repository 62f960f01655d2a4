title: Every key of a table
outputs:
  E:
    value: 0.8 µm
    uncertainty_unit: nm
    relative: ppm of L
    tolerance:
      half_width: 2 µm
      rule: guarded
      population: {in_tolerance: 90 %}
      guard: {false_accept: 0.5 %}
    require: {max_false_accept: 2 %}
constants:
  L: {value: 25 mm, description: Nominal length}
  h: 0.1 µm
  history: {file: history.xlsx, sheet: Checks, column: drift, decimal: point, unit: µm}
  lengths: [10 mm, 50 mm]
  sizes: {value: [0.08, 0.16], unit: µm}
rows:
  Repeatability: {readings: [25.001, 25.000, 25.002, 25.001], unit: mm, n: 9, category: instrument}
  Operators: {pooled_sd: [[0.1, 0.3, 0.2], [0.5, 0.4]], unit: µm, n: 2, category: instrument}
  Certificate: {expanded: "interpolate(L, lengths, sizes)", k: 2, category: reference}
  Drift: {half_width: "max(range(history), h/2)", category: reference}
  Temperature: {amount: 0.5 °C, divisor: √3, sensitivity: 0.2875 µm/°C}
