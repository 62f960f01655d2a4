title: Temperature from a type K thermocouple and its cold junction
description: >
  Made-up readings. Voltages add, and temperatures do not: the voltage of the cold junction against 0 °C is added to
  the measured one, and the sum is turned into a temperature.
metadata: {source: An example of this project}
model: t_X = type_k_temperature(E + type_k_emf(t_0)) + δt_C + δt_I
outputs:
  t_X: {description: Temperature of the furnace}
inputs:
  E:
    description: Voltage at the terminals
    readings: [19.724, 19.727, 19.723, 19.726, 19.725]
    unit: mV
    components:
      meter: {half_width: 0.005 % of reading + 3.5 µV, description: Specification of the voltmeter}
      parasitic: {half_width: 2 µV, description: Voltages in the leads}
  t_0: {value: 23.0 °C, expanded: 0.2 K, k: 2, description: Temperature of the cold junction}
  δt_C: {value: -0.6 K, expanded: 0.8 K, k: 2, description: Correction from the thermocouple's certificate}
  δt_I: {value: 0 K, half_width: 0.5 K, description: Inhomogeneity of the wires}
