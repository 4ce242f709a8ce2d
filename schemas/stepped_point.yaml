schema_type: dataframe
description: '``points.csv`` of a search: the features on each line. It can be edited
  and given back as a table of points.'
columns:
  ion:
    dtype: Int64
    nullable: true
  name:
    dtype: str
  adduct:
    dtype: str
  charge:
    dtype: int64
  run:
    dtype: str
  field:
    dtype: int64
  feature:
    dtype: str
  mz:
    dtype: float64
  arrival_time_ms:
    dtype: float64
  drift_voltage_v:
    dtype: float64
  pressure_torr:
    dtype: float64
  temperature_k:
    dtype: float64
  intensity:
    dtype: float64
    nullable: true
  residual_pct:
    description: of the arrival time from its line
    dtype: float64
    nullable: true
