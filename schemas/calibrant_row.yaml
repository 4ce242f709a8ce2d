schema_type: dataframe
description: '``calibrants.csv``: every calibrant that was measured, whether it was
  used or dropped.'
columns:
  name:
    dtype: str
  mz:
    dtype: float64
    nullable: true
    checks:
      greater_than: 0
  charge:
    dtype: int64
    checks:
      not_equal_to: 0
  class:
    dtype: str
  run:
    dtype: str
  measured:
    description: the arrival time, voltage, scan or 1/K0
    dtype: float64
  reference_ccs:
    dtype: float64
    nullable: true
    checks:
      greater_than: 0
  fitted_ccs:
    dtype: float64
    nullable: true
  fitted_inv_k0:
    dtype: float64
    nullable: true
  residual_pct:
    description: of the fitted value from the reference
    dtype: float64
    nullable: true
  loo_pct:
    description: the same, from the curve fitted without this ion
    dtype: float64
    nullable: true
  curve:
    description: the ions that its curve is for
    dtype: str
  used:
    dtype: bool
