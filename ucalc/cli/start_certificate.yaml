# The job of a certificate. Replace every entry, then: ucalc certificate FILE -o certificate.pdf
certificate: DRAFT-0001               # its number
issued: 2026-04-14
performed: 2026-04-12                 # or [first, last]
# received: 2026-04-09
# replaces: 2026-0398                 # the number of a certificate that this one replaces

laboratory:                           # or the name of a file with these keys: laboratory.yaml
  name: Your laboratory
  address: [Street and number, Postcode and town]
  country: XX                         # two letters, such as DE or GB
  # logo: logo.png
  # accreditation: Your accreditation, in the words that its body prescribes
# place: customer                     # for work on site, or its address

customer: {name: Your customer, address: "Street and number, postcode and town"}
item: {name: Voltmeter, manufacturer: Its maker, model: Its model, serial: "0000"}

procedure: The method, and the number of your procedure
conditions: {Temperature: 23 °C ± 1 K}
traceability: Your reference standards, and their certificates
authorised_by: Name and function

results:
  - {title: DC voltage, budget: budget.yaml}
  # One budget serves before and after an adjustment:
  # - {title: DC voltage as found, budget: budget.yaml, points: found.csv}
  # - {title: DC voltage as left, budget: budget.yaml, set: {V_i: [10.0001, 10.0000, 10.0001]}}
