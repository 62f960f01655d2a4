- id: ucalc
  name: Check uncertainty budgets
  entry: ucalc check
  language: python
  args: [--strict, .]
  pass_filenames: false
  files: \.(ya?ml|csv|tsv|txt|dat|log|lvm|xlsx|ods)$
