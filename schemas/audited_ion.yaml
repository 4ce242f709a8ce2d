schema_type: dataframe
description: A row of any CCS table. Only the CCS must be given.
columns:
  ccs:
    description: a CCS from 10 to 1,000,000 Å²
    dtype: float64
    checks:
      greater_than_or_equal_to: 10
      less_than_or_equal_to: 1000000.0
  mz:
    description: an m/z from 1 to 1,000,000
    dtype: float64
    nullable: true
    checks:
      greater_than_or_equal_to: 1
      less_than_or_equal_to: 1000000.0
  mz_theoretical:
    description: an m/z from 1 to 1,000,000
    dtype: float64
    nullable: true
    checks:
      greater_than_or_equal_to: 1
      less_than_or_equal_to: 1000000.0
  neutral_mass:
    description: a mass above 0
    dtype: float64
    nullable: true
    checks:
      greater_than: 0
  charge:
    description: a whole, signed charge other than 0
    dtype: float64
    nullable: true
    checks:
      not_equal_to: 0
      greater_than_or_equal_to: -500
      less_than_or_equal_to: 500
  peak:
    description: a whole peak number from 1 up
    dtype: float64
    nullable: true
    checks:
      greater_than_or_equal_to: 1
      less_than_or_equal_to: 1000
  sd:
    description: 0 or more
    dtype: float64
    nullable: true
    checks:
      greater_than_or_equal_to: 0
  rsd_pct:
    description: 0 or more
    dtype: float64
    nullable: true
    checks:
      greater_than_or_equal_to: 0
  ^mz_\d+$:
    description: an m/z from 1 to 1,000,000
    dtype: float64
    nullable: true
    regex: true
    checks:
      greater_than_or_equal_to: 1
      less_than_or_equal_to: 1000000.0
    required: false
  ^ccs_\d+$:
    description: a CCS from 10 to 1,000,000 Å²
    dtype: float64
    nullable: true
    regex: true
    checks:
      greater_than_or_equal_to: 10
      less_than_or_equal_to: 1000000.0
    required: false
