title: Relative humidity from a dew-point mirror, and the dew point at another pressure
description: >
  Made-up readings. The enhancement factors of moist air nearly cancel in both ratios, and δf stands for what is left
  of them and for the uncertainty of the formula.
metadata: {source: An example of this project}
model: |
  e = vapour_pressure(t_d)*(1 + δf)
  h = e/vapour_pressure(t)
  t_line = dew_point(e*p_line/p)
outputs:
  h: {unit: "%RH", description: Relative humidity in the chamber}
  t_line: {description: Dew point of the same air in the line}
inputs:
  t_d: {value: 12.04 °C, expanded: 0.08 K, k: 2, description: Dew point at the mirror}
  t:
    description: Air temperature
    value: 23.01 °C
    components:
      calibration: {expanded: 0.04 K, k: 2}
      gradient: {half_width: 0.1 K, description: Across the chamber}
  p: {value: 1009 hPa, half_width: 2 hPa, description: Pressure at the mirror}
  p_line: {value: 1250 hPa, half_width: 5 hPa, description: Pressure in the line}
  δf: {value: 0, half_width: 0.1 %, description: Enhancement factor and formula}
