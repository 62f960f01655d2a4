certificate: C-2
replaces: C-1
received: 2026-04-09
performed: [2026-04-10, 2026-04-12]
issued: 2026-04-14
laboratory: {name: Laboratory, address: [Street 1, Town], country: DE, email: lab@example.org, accreditation: As stated}
place: Hall 3
customer: {name: Works, address: Road 2, country: France}
item: {name: Gauge, manufacturer: Maker, model: G1, serial: "007", id: W-5, condition: Clean}
procedure: Comparison
conditions: {Temperature: 20 °C ± 1 K}
traceability: Through a standard
authorised_by: [Head of laboratory, Technician]
remarks: A remark.
results:
  - {budget: gauge.yaml, state: as found, remarks: Before cleaning.}
