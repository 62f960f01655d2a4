title: Preparation of a cadmium standard
description: Pure metal is weighed, dissolved and made up to 100 mL.
metadata: {source: "Eurachem/CITAC guide QUAM, example A1"}
model: c = m*P/V
outputs:
  c: {unit: mg/L, description: Concentration of cadmium}
inputs:
  m: {value: 100.28 mg, standard: 0.05 mg, description: Mass of the metal}
  P: {limits: [0.9998, 1.0], description: "Its purity, from the supplier"}
  V:
    description: Volume of the flask
    value: 100 mL
    components:
      calibration: {half_width: 0.1 mL, distribution: triangular, description: The maker's tolerance}
      filling: {standard: 0.02 mL, description: Repeatability of filling to the mark}
      temperature: {half_width: 0.084 mL, description: Expansion of the liquid within ±4 K}
