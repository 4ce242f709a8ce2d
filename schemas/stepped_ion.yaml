schema_type: dataframe
description: '``ions.csv``: one conformer of one adduct, as the mean of its replicates.
  Any identifiers follow.'
columns:
  name:
    dtype: str
  adduct:
    dtype: str
  mz:
    description: the target's m/z, or the mean of the points'
    dtype: float64
    checks:
      greater_than: 0
  ccs:
    description: blank where the status is failed
    dtype: float64
    nullable: true
    checks:
      greater_than: 0
  ccs_u:
    description: the standard uncertainty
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
    description: the time spent outside the drift tube
    dtype: float64
    nullable: true
  r2:
    description: the lowest of the replicates
    dtype: float64
    nullable: true
  n_fields:
    description: the fewest of the replicates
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
  ion:
    description: the number by which the other tables refer to this row
    dtype: int64
    checks:
      greater_than_or_equal_to: 1
  charge:
    dtype: int64
    checks:
      not_equal_to: 0
  peak:
    description: the conformer, by rising CCS, with the doubtful ones last
    dtype: int64
  n_replicates:
    dtype: int64
    checks:
      greater_than_or_equal_to: 0
  sd:
    dtype: float64
    nullable: true
    checks:
      greater_than_or_equal_to: 0
  rsd_pct:
    dtype: float64
    nullable: true
    checks:
      greater_than_or_equal_to: 0
  ccs_low:
    description: the lower end of the 95 % interval
    dtype: float64
    nullable: true
  ccs_high:
    dtype: float64
    nullable: true
  k0_u:
    dtype: float64
    nullable: true
    checks:
      greater_than_or_equal_to: 0
  temperature_k:
    dtype: float64
    nullable: true
  mz_error_ppm:
    dtype: float64
    nullable: true
  intensity:
    description: the mean over fields and replicates
    dtype: float64
    nullable: true
  gas:
    dtype: str
  platform:
    dtype: str
