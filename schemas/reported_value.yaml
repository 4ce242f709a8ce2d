schema_type: dataframe
description: '``values.csv``: each ion with its expanded uncertainty and K0.'
columns:
  name:
    dtype: str
  adduct:
    dtype: str
  charge:
    dtype: Int64
    nullable: true
  mz:
    dtype: float64
    nullable: true
  ccs:
    description: in Å²
    dtype: float64
    nullable: true
  sd:
    description: of the replicates, in Å²
    dtype: float64
    nullable: true
  n_replicates:
    dtype: Int64
    nullable: true
  coverage_factor:
    dtype: float64
    nullable: true
  ccs_u95:
    description: the expanded uncertainty at 95 %, in Å²
    dtype: float64
    nullable: true
  uncertainty_basis:
    dtype: str
  k0:
    description: in cm²/(V·s), where gas and temperature are known
    dtype: float64
    nullable: true
