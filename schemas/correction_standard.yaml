schema_type: dataframe
description: A row of the ``standards.csv`` of `correct`.
columns:
  run:
    dtype: str
  polarity:
    dtype: str
  gas:
    dtype: str
  name:
    dtype: str
  adduct:
    dtype: str
  class:
    dtype: str
  matched_by:
    dtype: str
  ccs:
    dtype: float64
    checks:
      greater_than: 0
  reference_ccs:
    dtype: float64
    checks:
      greater_than: 0
  reduced_ccs:
    dtype: float64
    checks:
      greater_than: 0
  bias_before_pct:
    dtype: float64
  bias_after_pct:
    description: after a correction that was made without this ion
    dtype: float64
    nullable: true
  used:
    dtype: bool
  row:
    dtype: int64
  reference_row:
    dtype: int64
