title: Every key of a model
model:
  - W(t) = 1 + A*t + if(t < [0 °C], C*(t - [100 °C])*t^3, 0) + B*t^2
  - Z = polar(R, φ)
  - ρ = water_density(t_w)
  - c = curve(x_0)
  - net = (n_g - n_0)/[100 s]
implicit:
  unknowns: {t_w: 20 °C}
  equations: [R = R_0*W(t_w)]
outputs:
  t_w:
    tolerance:
      lower: 19 °C
      upper: 21 °C
      rule: guarded
      guard: rss
      population: {value: 20 °C, standard: 0.4 K, distribution: rectangular}
  Z: {unit: Ω}
  ρ: {relative: ppm}
  c: {tolerance: {lower: 3, upper: 6, rule: guarded, guard: dobbert}}
  net: {detection: {gross: n_g, alpha: 5 %, beta: 10 %, gamma: 5 %}}
constants: {A: 3.9083e-3 1/°C, B: -5.775e-7 1/°C^2, C: -4.183e-12 1/°C^4, R_0: 100 Ω}
fits:
  curve:
    function: a*(1 - exp(-b*x))
    parameters: {a: 8, b: 0.3}
    x: [1, 2, 3, 5, 8]
    y: [2.1, 3.6, 4.7, 6.2, 7.3]
    x_uncertainty: 0.02
    y_uncertainty: 0.05
inputs:
  R: {value: 107.79 Ω, amount: 20 mΩ, divisor: 2, category: bridge}
  φ: {value: 0.01 rad, components: {frequency: {standard: 1 Hz, sensitivity: 0.0001 rad/Hz}}}
  x_0: {value: 2.5, standard: 0.02}
  n_g: {value: 520, standard: sqrt(n_g)}
  n_0: {value: 400, standard: sqrt(n_0)}
