schema_type: dataframe
description: 'What classes.csv adds to the feature table: a row for each class that
  fits, or one if none does.'
columns:
  ccs_expected:
    description: the CCS that the model expects, in Å²
    dtype: float64
    nullable: true
  ccs_low:
    description: the lower limit of the interval, in Å²
    dtype: float64
    nullable: true
  ccs_high:
    description: the upper limit of the interval, in Å²
    dtype: float64
    nullable: true
  z_score:
    description: the deviation, which is standard normal for true identities
    dtype: float64
    nullable: true
  probability:
    description: the row's share among those of its feature
    dtype: float64
    nullable: true
    checks:
      greater_than_or_equal_to: 0
      less_than_or_equal_to: 1
  rank:
    description: 1 for the feature's likeliest row
    dtype: Int64
    nullable: true
    checks:
      greater_than_or_equal_to: 1
  basis:
    description: the group whose model was used
    dtype: str
  verdict:
    description: whether the CCS lies in the interval
    dtype: str
    checks:
      isin:
      - pass
      - fail
      - no_model
      - no_ccs
  feature_row:
    description: the feature's row in its table, as Excel numbers it
    dtype: int64
  superclass:
    description: the ClassyFire superclass
    dtype: str
  class:
    description: the ClassyFire class
    dtype: str
  subclass:
    description: the ClassyFire subclass
    dtype: str
