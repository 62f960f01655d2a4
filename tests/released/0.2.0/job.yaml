certificate: 2026-0002
replaces: 2026-0001
received: 2026-04-10
performed: [2026-04-12, 2026-04-13]
issued: 2026-04-14
laboratory:
  name: Example Laboratory
  address: [2 Standards Lane, Exampleton]
  country: GB
  email: laboratory@example.org
  phone: "0100"
  logo: logo.svg
  accreditation: No. 0000
place: At the customer's works
customer: {name: Example Works, address: "1 Mill Road, Exampleton", country: GB, email: works@example.org, phone: "0200"}
item: {name: Pressure gauge, manufacturer: Example, model: P1, serial: "0042", id: G-7, condition: Clean}
procedure: Direct comparison
conditions: {Temperature: 23 °C ± 1 K}
traceability: Through the reference's certificate C-118
metadata: {Order: "117"}
remarks: Every key of a job.
authorised_by: Head of laboratory
results:
  - {title: Before, budget: gauge.yaml, state: as found, points: {file: found.csv}, outputs: [E]}
  - title: After
    budget: gauge.yaml
    state: as left
    points: {file: left.csv, decimal: comma, label: point, columns: {p_S: reference, p_i: [shown, again], d: step}}
    set: {p_S.k: 2}
    remarks: The span was adjusted.
