schema_type: dataframe
description: '``separations.csv``: what happened to each chosen separation.'
columns:
  separation:
    dtype: int64
    checks:
      greater_than_or_equal_to: 0
  name:
    dtype: str
  status:
    dtype: str
    checks:
      isin:
      - reference
      - aligned
      - limited
      - uncorrelated
      - empty
  correlation:
    description: Pearson's r with the reference, after shifting
    dtype: float64
    nullable: true
  largest_shift:
    dtype: int64
  counts:
    dtype: float64
  counts_lost:
    description: counts that left the window of scans
    dtype: float64
