schema_type: dataframe
description: '``checklist.csv``: one row for each field of the platform.'
columns:
  parameter:
    description: its number in Table 1 of Gabelica et al. 2019
    dtype: Int64
    nullable: true
  key:
    description: its name in the metadata
    dtype: str
  item:
    dtype: str
  need:
    dtype: str
    checks:
      isin:
      - required
      - recommended
      - optional
      - not applicable
  status:
    dtype: str
    checks:
      isin:
      - given
      - derived
      - missing
      - implausible
      - blank
      - not applicable
  value:
    description: with its unit
    dtype: str
  remark:
    description: what to give, what is wrong, or where a derived value is from
    dtype: str
