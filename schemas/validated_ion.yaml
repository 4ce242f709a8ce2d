schema_type: dataframe
description: '``ions.csv`` of `validate`: every submitted row, with values recomputed
  from its replicates.'
columns:
  row:
    dtype: int64
  name:
    dtype: str
  adduct:
    description: canonical, or as typed where it cannot be read
    dtype: str
  charge:
    dtype: Int64
    nullable: true
  mz:
    description: mean of the replicates
    dtype: float64
    nullable: true
  ccs:
    description: mean of the replicates in Å², scaled for stepped field
    dtype: float64
    nullable: true
  sd:
    description: sample SD in Å², scaled as ccs is
    dtype: float64
    nullable: true
  rsd_pct:
    dtype: float64
    nullable: true
  status:
    description: 'excluded: the row has an error; rejected: it has none, but the submission
      failed a gate'
    dtype: str
    checks:
      isin:
      - accepted
      - excluded
      - rejected
  sheet:
    dtype: str
  day:
    dtype: str
  peak:
    dtype: Int64
    nullable: true
  n_replicates:
    dtype: int64
  ccs_unscaled:
    dtype: float64
    nullable: true
  mz_theoretical:
    dtype: float64
    nullable: true
  mz_error_ppm:
    dtype: float64
    nullable: true
  qa_compound:
    dtype: str
  qa_ccs:
    description: the QA list's value for this method
    dtype: float64
    nullable: true
  qa_error_pct:
    dtype: float64
    nullable: true
  formula:
    dtype: str
  cas:
    dtype: str
  inchikey:
    dtype: str
  inchi:
    dtype: str
  smiles:
    dtype: str
  kingdom:
    dtype: str
  superclass:
    dtype: str
  class:
    dtype: str
  subclass:
    dtype: str
  source:
    dtype: str
  doi:
    dtype: str
  gas:
    dtype: str
  platform:
    dtype: str
  method:
    dtype: str
