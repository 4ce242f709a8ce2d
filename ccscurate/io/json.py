"""JSON files in any encoding."""

from __future__ import annotations

import json
import os
from typing import Any

from ccscurate import limits
from ccscurate.errors import InputError
from ccscurate.io.source import Origin, read_bytes
from ccscurate.io.text import decode

_REMEDY = "check that it is the right file and that it is complete"


def read_json(path: str | os.PathLike[str]) -> tuple[Any, Origin]:
    data, origin = read_bytes(path, limits.MAX_DOCUMENT_BYTES)
    text = decode(data, origin.name)
    try:
        return json.loads(text), origin
    except json.JSONDecodeError as error:
        cause = f"this is not valid JSON ({error.msg[:1].lower()}{error.msg[1:].removesuffix(' at')})"
        raise InputError(cause, _REMEDY, origin.place(spot=f"line {error.lineno}")) from None
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply or has an overlong number", _REMEDY, origin.name) from None
