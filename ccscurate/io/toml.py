"""TOML files as people save them from Notepad or Word."""

from __future__ import annotations

import os
import re
import tomllib
from typing import Any

from ccscurate import limits
from ccscurate.errors import InputError
from ccscurate.io.source import Origin, read_bytes
from ccscurate.io.text import decode

_PATH_HINT = "put a Windows path in single quotes, as in 'C:\\data'"
_ESCAPED_PATH = re.compile(r"""^[^#'"=\n]*=[ \t]*"(?:[A-Za-z]:|\.\.?)\\(?![\\"])""", re.MULTILINE)
_HINTS = (
    (r"[“”„‘’«»]", 'use straight quotation marks (")'),
    (r"=\s*[-+]?\d+,\d", "write decimals with a point, as in 1.5, and no thousands separators"),
    (r'=\s*"[^"]*\\', _PATH_HINT),
    (r"=\s*[−–]", "use the plain minus sign (-)"),
    (r"=\s*(?:True|TRUE|False|FALSE)\b", "write true and false in lower case"),
    (r"=\s*\d+[./]\d+[./]\d+", "write a date as year-month-day, as in 2021-04-03"),
    (r"=\s*(?!true|false)[^\W\d]", "put text in quotation marks"),
    (r"\xa0", "replace the non-breaking space with a plain one"),
)


def read_toml(path: str | os.PathLike[str]) -> tuple[dict[str, Any], Origin]:
    data, origin = read_bytes(path, limits.MAX_DOCUMENT_BYTES)
    text = re.sub(r"\r+\n|\r", "\n", decode(data, origin.name))
    if escaped := _ESCAPED_PATH.search(text):  # It may be valid TOML, in which \t and \n are no longer folders.
        number = text.count("\n", 0, escaped.end()) + 1
        raise InputError("a backslash in double quotes is an escape", _PATH_HINT, origin.place(spot=f"line {number}"))
    try:
        return tomllib.loads(text), origin
    except RecursionError:
        raise InputError("the TOML is nested too deeply", "check that it is the right file", origin.name) from None
    except ValueError as error:
        lines = text.rstrip("\n").split("\n")
        reason, _, where = str(error).partition(" (at ")
        found = re.match(r"line (\d+)", where)
        number = min(int(found[1]), len(lines)) if found else len(lines)
        hints = (hint for pattern, hint in _HINTS if re.search(pattern, lines[number - 1]))
        remedy = next(hints, 'write each setting once, as key = 1.5 or key = "text"')
        cause = f"this is not valid TOML ({reason[:1].lower()}{reason[1:]})"
        raise InputError(cause, remedy, origin.place(spot=f"line {number}")) from None
