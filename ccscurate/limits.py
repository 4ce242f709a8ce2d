"""Sizes past which input is refused. Each is far above real use, and keeps a damaged file from exhausting memory."""

MAX_FORMULA_LENGTH = 500
"""Characters in a chemical formula or an adduct."""
