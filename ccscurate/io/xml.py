"""XML files in any encoding. Entities are never expanded, and depth and size are limited."""

from __future__ import annotations

import io
import os
import re
from contextlib import suppress
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from ccscurate import limits
from ccscurate.errors import InputError
from ccscurate.io.source import Origin, read_bytes
from ccscurate.io.text import decode, decode_noted

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding=["']([\w.-]+)""")
_REMEDY = "check that it is the right file and that it is complete"


def read_xml(path: str | os.PathLike[str]) -> tuple[Element, Origin]:
    """The root element."""
    data, origin = read_bytes(path, limits.MAX_DOCUMENT_BYTES)
    text = _text(data, origin.name)
    body = text.lstrip()
    depth = count = 0
    try:
        events = ElementTree.iterparse(io.StringIO(body), ("start", "end"))
        for event, _ in events:
            depth += 1 if event == "start" else -1
            count += event == "start"
            if depth > limits.MAX_XML_DEPTH:
                raise InputError(f"the XML is nested more than {limits.MAX_XML_DEPTH} deep", _REMEDY, origin.name)
            if count > limits.MAX_XML_ELEMENTS:
                raise InputError(f"the XML has more than {limits.MAX_XML_ELEMENTS:,} elements", "split it", origin.name)
    except DefusedXmlException:
        raise InputError("the XML defines entities, which are not read", "remove its DOCTYPE", origin.name) from None
    except ParseError as error:
        line = error.position[0] + text.count("\n", 0, len(text) - len(body))
        cause = f"this is not valid XML ({str(error).partition(': line')[0]})"
        raise InputError(cause, _REMEDY, origin.place(spot=f"line {line}")) from None
    return events.root, origin


def _text(data: bytes, place: str) -> str:
    """Editors save a file in another encoding and leave its declaration, so that is trusted only where it fits."""
    declared = _DECLARED.match(data)
    text, guessed = decode_noted(data, place)
    if guessed and declared and not declared[1].lower().startswith(b"utf"):
        with suppress(InputError):
            return decode(data, place, declared[1].decode("ascii"))
    return text
