"""Bases for the pydantic models of files that users keep."""

from __future__ import annotations

from typing import ClassVar

from pydantic import BaseModel, ConfigDict


class Record(BaseModel):
    """A part of a saved file or a profile: immutable, finite, and without unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class SavedFile(Record):
    """A whole saved file. A subclass narrows both fields to literals with defaults, and names its command."""

    written_by: ClassVar[str]

    format: str
    format_version: int
