schema_type: dataframe
description: Replicate measurements, in any number of columns.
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
