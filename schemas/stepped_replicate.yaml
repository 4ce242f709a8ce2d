schema_type: dataframe
description: '``replicates.csv``: one ion in one run.'
columns:
  ion:
    dtype: int64
    checks:
      greater_than_or_equal_to: 1
  name:
    dtype: str
  adduct:
    dtype: str
  run:
    dtype: str
  mz:
    description: the mean of the points
    dtype: float64
  ccs:
    dtype: float64
    nullable: true
    checks:
      greater_than: 0
  ccs_u:
    dtype: float64
    nullable: true
    checks:
      greater_than_or_equal_to: 0
  k0:
    dtype: float64
    nullable: true
    checks:
      greater_than: 0
  t0_ms:
    dtype: float64
    nullable: true
  r2:
    dtype: float64
    nullable: true
  n_fields:
    dtype: int64
    checks:
      greater_than_or_equal_to: 0
  status:
    dtype: str
    checks:
      isin:
      - ok
      - doubtful
      - failed
  reason:
    dtype: str
  used:
    description: whether it is part of the ion's mean
    dtype: bool
