schema_type: dataframe
description: '``run_status.csv``: a row for each run of the list, in its order.'
columns:
  run:
    dtype: str
  status:
    dtype: str
    checks:
      isin:
      - ok
      - warning
      - failed
  reason:
    dtype: str
  calibrant_run:
    dtype: str
  file:
    description: blank where the run could not be read
    dtype: str
  n_features:
    dtype: Int64
    nullable: true
  n_calibrated:
    dtype: Int64
    nullable: true
  n_extrapolated:
    dtype: Int64
    nullable: true
  polarity:
    dtype: str
  acquired:
    dtype: str
  pressure_torr:
    dtype: float64
    nullable: true
  temperature_k:
    dtype: float64
    nullable: true
  track_mz:
    description: of the strongest feature at the m/z of --track
    dtype: float64
    nullable: true
  track_ccs:
    dtype: float64
    nullable: true
  track_ccs_u:
    dtype: float64
    nullable: true
