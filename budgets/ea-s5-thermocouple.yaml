title: Calibration of a type N thermocouple at 1000 °C
description: The furnace's temperature comes from a budget of its own, which joins this one whole.
metadata: {source: "EA-4/02, example S5"}
model: V_X = V_i + δV_1 + δV_2 + δV_R + δV_L + (t - t_X)/C_X - δt_0/C_X0
outputs:
  V_X: {unit: µV, description: Voltage at 1000 °C with the cold junction at 0 °C}
constants:
  t: 1000 °C          # the calibration point
  C_X: 0.026 K/µV     # the thermocouple at 1000 °C
  C_X0: 0.039 K/µV    # and at 0 °C
inputs:
  V_i: {value: 36248 µV, standard: 1.6 µV, description: Mean indication of the voltmeter}
  δV_1: {value: 0 µV, expanded: 2 µV, k: 2, description: Calibration of the voltmeter}
  δV_2: {value: 0 µV, half_width: 0.5 µV, description: Resolution of the voltmeter}
  δV_R: {value: 0 µV, half_width: 2 µV, description: Parasitic voltages in the switch}
  δV_L: {value: 0 µV, half_width: 5 µV, description: Compensating leads}
  t_X: {from: ea-s5-furnace.yaml, description: Temperature of the hot junction}
  δt_0: {value: 0 K, half_width: 0.1 K, description: Temperature of the cold junction}
