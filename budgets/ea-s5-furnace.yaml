title: Temperature of a furnace at 1000 °C
description: The first stage of a thermocouple calibration. ea-s5-thermocouple.yaml takes its result.
metadata: {source: "EA-4/02, example S5"}
model: t_X = t_S + C_S*(δV_1 + δV_2 + δV_R) - C_S/C_S0*δt_0 + δt_S + δt_D + δt_F
outputs:
  t_X: {unit: °C, description: Temperature at the hot junction of the thermocouple under test}
constants:
  C_S: 0.077 K/µV     # the reference thermocouples at 1000 °C
  C_S0: 0.189 K/µV    # and at 0 °C
inputs:
  t_S: {value: 1000.5 °C, standard: 0.1 K, description: Mean indication of the reference thermocouples}
  δV_1: {value: 0 µV, expanded: 2 µV, k: 2, description: Calibration of the voltmeter}
  δV_2: {value: 0 µV, half_width: 0.5 µV, description: Resolution of the voltmeter}
  δV_R: {value: 0 µV, half_width: 2 µV, description: Parasitic voltages in the switch}
  δt_0: {value: 0 K, half_width: 0.1 K, description: Temperature of the reference junctions}
  δt_S: {value: 0 K, expanded: 0.3 K, k: 2, description: Calibration of the reference thermocouples}
  δt_D: {value: 0 K, half_width: 0.3 K, description: Their drift}
  δt_F: {value: 0 K, half_width: 1 K, description: Gradients in the furnace}
