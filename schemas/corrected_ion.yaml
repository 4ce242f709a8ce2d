schema_type: dataframe
description: The columns that ``corrected.csv`` adds.
columns:
  ccs_corrected:
    dtype: float64
    nullable: true
    checks:
      greater_than: 0
  ccs_corrected_u:
    description: standard uncertainty in Å²
    dtype: float64
    nullable: true
    checks:
      greater_than_or_equal_to: 0
  correction_extrapolated:
    dtype: boolean
    nullable: true
  correction_note:
    dtype: str
