schema_type: dataframe
description: '``calibrations.csv``: a row for each calibrant run.'
columns:
  run:
    dtype: str
  r2:
    dtype: float64
    nullable: true
    checks:
      less_than_or_equal_to: 1
  n_calibrants:
    description: those in use
    dtype: int64
    checks:
      greater_than_or_equal_to: 0
  n_dropped:
    dtype: int64
    checks:
      greater_than_or_equal_to: 0
  dropped:
    description: the m/z of each dropped calibrant
    dtype: str
  loo_rms_pct:
    dtype: float64
    nullable: true
    checks:
      greater_than_or_equal_to: 0
  model:
    dtype: str
  polarity:
    dtype: str
  n_runs:
    description: the runs that are paired with it
    dtype: int64
    checks:
      greater_than_or_equal_to: 0
  status:
    dtype: str
    checks:
      isin:
      - accepted
      - rejected
      - failed
  reason:
    dtype: str
  file:
    description: the calibration, as `calibrate apply` takes it
    dtype: str
