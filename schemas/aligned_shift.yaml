schema_type: dataframe
description: '``shifts.csv``: a separation''s shift is linear between its rows, and
  constant beyond them.'
columns:
  separation:
    dtype: int64
    checks:
      greater_than_or_equal_to: 0
  scan:
    description: in the input
    dtype: int64
  shift:
    description: scans later than the reference; the aligned scan is scan minus shift
    dtype: int64
