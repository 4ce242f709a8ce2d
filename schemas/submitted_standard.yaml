schema_type: dataframe
description: A row of a submission's reference standards sheet.
columns:
  ^mz_\d+$:
    description: an m/z from 1 to 1,000,000
    dtype: float64
    nullable: true
    regex: true
    checks:
      greater_than_or_equal_to: 1
      less_than_or_equal_to: 1000000.0
  ^ccs_\d+$:
    description: a CCS from 10 to 1,000,000 Å²
    dtype: float64
    nullable: true
    regex: true
    checks:
      greater_than_or_equal_to: 10
      less_than_or_equal_to: 1000000.0
  reference_mz:
    description: an m/z from 1 to 1,000,000
    dtype: float64
    nullable: true
    checks:
      greater_than_or_equal_to: 1
      less_than_or_equal_to: 1000000.0
  reference_ccs:
    description: a CCS from 10 to 1,000,000 Å²
    dtype: float64
    nullable: true
    checks:
      greater_than_or_equal_to: 10
      less_than_or_equal_to: 1000000.0
