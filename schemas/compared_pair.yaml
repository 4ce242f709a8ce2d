schema_type: dataframe
description: 'A row of ``pairs.csv``: one ion, in a data set and in the reference.'
columns:
  dataset:
    dtype: str
  name:
    dtype: str
  reference_name:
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
  bias_pct:
    dtype: float64
  residual_pct:
    description: the bias that is left when its systematic part is removed
    dtype: float64
  outlier:
    dtype: bool
  reduced_ccs:
    description: CCS′ of the reference value
    dtype: float64
    checks:
      greater_than: 0
  mz:
    dtype: float64
    nullable: true
  reference_mz:
    dtype: float64
    nullable: true
  mz_mismatch:
    dtype: bool
  structure_mismatch:
    dtype: bool
  polarity:
    dtype: str
  row:
    dtype: int64
  reference_row:
    dtype: int64
