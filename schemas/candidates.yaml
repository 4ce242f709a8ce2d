schema_type: dataframe
description: What candidates.csv adds to the table of candidates.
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
  p_value:
    description: the share of true identities that deviate so far
    dtype: float64
    nullable: true
    checks:
      greater_than_or_equal_to: 0
      less_than_or_equal_to: 1
  reason:
    description: why there is no verdict, or why it is in doubt
    dtype: str
  class_source:
    description: where the classes came from
    dtype: str
