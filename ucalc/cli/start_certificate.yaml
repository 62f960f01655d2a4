# The job file of a certificate. Fill in each TODO and the dates, then: ucalc certificate FILE -o certificate.pdf
certificate: TODO its number
issued: TODAY
performed: TODAY                 # or [first, last]
# replaces: 2026-0398                 # the number of a certificate that this one replaces

laboratory:                           # or the name of a file with these keys: laboratory.yaml
  name: TODO your laboratory
  address: [TODO street and number, postcode and town]
  country: XX                         # two letters, such as DE or GB
  # logo: logo.png
  # accreditation: Your accreditation, in the words that its body prescribes
# place: customer                     # for work on site, or its address

customer: {name: TODO your customer, address: "TODO street and number, postcode and town"}
item: {name: TODO what it is, manufacturer: TODO, model: TODO, serial: TODO}

procedure: TODO the method, and the number of your procedure
conditions: {Temperature: TODO such as 23 °C ± 1 K}
traceability: TODO your reference standards, and their certificates
# metadata: {Order: 4711}
authorised_by: TODO name and function

results:
  - {title: TODO what was measured, budget: budget.yaml}
  # One budget serves before and after an adjustment:
  # - {title: DC voltage as found, budget: budget.yaml, points: found.csv}
  # - {title: DC voltage as left, budget: budget.yaml, set: {V_i: [10.0001, 10.0000, 10.0001]}}
