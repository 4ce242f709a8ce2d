schema_type: dataframe
description: fits.csv. The curves give CCS/|z| from m/z.
columns:
  level:
    description: superclass, class, subclass, or all
    dtype: str
    checks:
      isin:
      - all
      - superclass
      - class
      - subclass
  group:
    description: the group's name
    dtype: str
  n:
    description: its ions
    dtype: int64
    checks:
      greater_than_or_equal_to: 1
  family:
    description: power2, power3, sigmoid4, sigmoid5 or pooled; blank where there is
      no model
    dtype: str
  rss:
    description: the residual sum of squares of CCS/|z|
    dtype: float64
    nullable: true
    checks:
      greater_than_or_equal_to: 0
  aicc:
    description: Akaike's criterion, corrected for small samples
    dtype: float64
    nullable: true
  a:
    description: the factor of a power law
    dtype: float64
    nullable: true
  k:
    description: its exponent
    dtype: float64
    nullable: true
  y0:
    description: its offset, or the foot of a sigmoid
    dtype: float64
    nullable: true
  ymax:
    description: the top of a sigmoid
    dtype: float64
    nullable: true
  x50:
    description: its midpoint
    dtype: float64
    nullable: true
  H:
    description: its steepness
    dtype: float64
    nullable: true
  S:
    description: its asymmetry
    dtype: float64
    nullable: true
  chosen:
    description: whether this curve is the group's model
    dtype: bool
  mz_min:
    description: the lowest m/z fitted
    dtype: float64
    nullable: true
  mz_max:
    description: the highest m/z fitted
    dtype: float64
    nullable: true
  reason:
    description: why the group has no model
    dtype: str
