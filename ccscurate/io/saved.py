"""Opens the JSON files that ccscurate saved: models, calibrations."""

from __future__ import annotations

import os
from typing import TypeVar

from pydantic import ValidationError

from ccscurate.errors import InputError
from ccscurate.io.json import read_json
from ccscurate.io.source import Origin
from ccscurate.schemas.saved import SavedFile

Saved = TypeVar("Saved", bound=SavedFile)


def read_saved(path: str | os.PathLike[str], model: type[Saved]) -> tuple[Saved, Origin]:
    """Read and check a saved file. Another kind of file, or one from a later release, is refused."""
    content, origin = read_json(path)
    kind, newest = (model.model_fields[name].default for name in ("format", "format_version"))
    if not isinstance(content, dict) or content.get("format") != kind:
        raise InputError(f"this is not a {kind} file", f"give a file written by `{model.written_by}`", origin.name)
    version = content.get("format_version")
    if isinstance(version, int) and version > newest:
        cause = f"its format version is {version}, and this release reads up to {newest}"
        raise InputError(cause, "upgrade ccscurate", origin.name)
    try:
        return model.model_validate({**content, "format_version": version}), origin
    except ValidationError as error:
        first = error.errors()[0]
        cause = f"the file is damaged at {'.'.join(map(str, first['loc'])) or 'its top level'} ({first['msg']})"
        raise InputError(cause, f"write it again with `{model.written_by}`", origin.name) from error
