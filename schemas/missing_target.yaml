schema_type: dataframe
description: '``not_found.csv``: the targets that have no row in ``ions.csv``.'
columns:
  name:
    dtype: str
  compound_id:
    dtype: str
  row:
    description: in the target list, as Excel numbers it
    dtype: int64
  reason:
    dtype: str
