schema_type: dataframe
description: '``sum.csv``: the sum of the chosen separations, scan by scan.'
columns:
  scan:
    dtype: int64
  arrival_time_ms:
    dtype: float64
    required: false
  unaligned:
    dtype: float64
  aligned:
    dtype: float64
