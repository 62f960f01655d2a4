name: Example Calibration Laboratory
address: [2 Standards Lane, Exampleton]
country: GB
logo: logo.svg
