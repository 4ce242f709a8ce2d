schema_type: dataframe
description: '``qc.csv``: each independent ion of known CCS.'
columns:
  name:
    dtype: str
  mz:
    dtype: float64
    checks:
      greater_than: 0
  charge:
    dtype: int64
    checks:
      not_equal_to: 0
  reference_ccs:
    dtype: float64
    checks:
      greater_than: 0
  ccs:
    dtype: float64
    nullable: true
  ccs_u:
    dtype: float64
    nullable: true
    checks:
      greater_than_or_equal_to: 0
  error_pct:
    dtype: float64
    nullable: true
  extrapolated:
    dtype: boolean
    nullable: true
  status:
    dtype: str
    checks:
      isin:
      - pass
      - fail
      - not checked
  ccs_note:
    dtype: str
