schema_type: dataframe
description: A row of ``unmatched.csv``.
columns:
  dataset:
    dtype: str
  row:
    dtype: int64
  name:
    dtype: str
  adduct:
    dtype: str
  mz:
    dtype: float64
    nullable: true
  ccs:
    dtype: float64
    nullable: true
  reason:
    dtype: str
