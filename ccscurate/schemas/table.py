"""Base of the Pandera models, and the two ways in which they are used."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaErrors


class Failure(NamedTuple):
    """One value that a model refuses."""

    position: int
    column: str
    value: Any
    missing: bool
    expected: str


class TableModel(pa.DataFrameModel):
    """A table that ccscurate reads or writes. A field's description says what it must hold, in a user's words."""

    @classmethod
    def conform(cls, frame: pd.DataFrame) -> pd.DataFrame:
        """The model's columns of a table of our own making, in order, coerced and checked."""
        schema = cls.to_schema()
        frame = frame[[name for name, column in schema.columns.items() if column.required or name in frame]]
        types = {name: _pandas_type(schema.columns[name]) for name in frame}
        return schema.validate(frame.astype(types).reset_index(drop=True))

    @classmethod
    def failures(cls, frame: pd.DataFrame) -> Iterator[Failure]:
        """Every value of a user's table that the model refuses, in one pass. Blank cells must be NaN."""
        schema = cls.to_schema()
        try:
            schema.validate(frame.reset_index(drop=True), lazy=True)
        except SchemaErrors as errors:
            for error in errors.schema_errors:
                cases = error.failure_cases
                if not isinstance(cases, pd.DataFrame) or "index" not in cases:
                    raise  # a column is absent or mistyped: the caller's fault, not the user's
                name = error.column_name or error.schema.name
                for position in cases["index"].astype(int).unique():
                    value = frame[name].iat[position]
                    yield Failure(int(position), name, value, bool(pd.isna(value)), error.schema.description or "")


def _pandas_type(column: pa.Column) -> str:
    name = str(column.dtype)
    return "str" if name.startswith("str") else name
