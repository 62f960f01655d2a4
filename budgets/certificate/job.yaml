# An example of this project, with made-up readings: ucalc certificate job.yaml -o certificate.pdf
certificate: 2026-0412
issued: 2026-04-14
performed: 2026-04-12
laboratory: laboratory.yaml
customer: {name: Example Works, address: [1 Mill Road, Exampleton]}
item: {name: Digital multimeter, manufacturer: Example, model: M6, serial: "0042"}
procedure: Direct comparison with a calibrator, with three readings at each point
conditions: {Temperature: 23 °C ± 1 K, Relative humidity: 45 % ± 10 %}
traceability: To the SI, through the calibrator's certificate C-118
authorised_by: Head of laboratory
results:
  - {title: DC voltage as found, budget: multimeter.yaml, points: {file: found.csv}}
  - {title: DC voltage as left, budget: multimeter.yaml, points: {file: left.csv}}
