"""The reporting metadata of a measurement: a TOML file, or a sheet of keys and values in a workbook.

Keys are matched like column headers, may stand under tables, and may name another unit, as ``pressure_mbar`` does.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from statistics import fmean
from typing import Any

from ccscurate.errors import InputError
from ccscurate.io.ccs_headers import platform_name
from ccscurate.io.columns import normalise_header
from ccscurate.io.ions import NOT_GIVEN, gas_name
from ccscurate.io.metadata.documents import Entry, read_entries
from ccscurate.io.metadata.fields import Field, fields, parse_aim
from ccscurate.io.metadata.quantities import UNITS, read_quantity
from ccscurate.io.source import Origin

MetadataSource = str | os.PathLike[str] | Mapping[str, Any]
_ONE_VALUE = ("platform", "aim", "gas", "calibrant_gas", "calibration")
_PURE_GAS = re.compile(r"(.+?)[ ,(]+((?:[≥>]=? ?)?(?:99(?:[.,]\d+)?|100) ?%[^%]*?)\)?")


@dataclass
class Metadata:
    """``values`` holds text, or a list of numbers in the field's unit.

    ``unreadable`` has the text of each other field and what is wrong with it, and ``other`` the keys of no field.
    ``has_fields`` tells a blank form from a document of another kind.
    """

    origin: Origin
    has_fields: bool
    values: dict[str, Any] = field(default_factory=dict)
    unreadable: dict[str, tuple[str, str]] = field(default_factory=dict)
    other: dict[str, str] = field(default_factory=dict)


def load_metadata(source: MetadataSource, platform: str = "") -> Metadata:
    """``platform`` says which fields a short key such as ``length`` means, where the metadata does not."""
    entries, origin = read_entries(source)
    has_fields = any(_field_of(entry, "") for entry in entries)
    entries = [entry for entry in entries if _text(entry.value).lower() not in NOT_GIVEN]
    stated = (_text(entry.value) for entry in entries if (found := _field_of(entry, "")) and found[0].key == "platform")
    platform = platform or platform_name(next(stated, ""))
    metadata = Metadata(origin, has_fields)
    for entry in entries:
        if found := _field_of(entry, platform):
            _store(metadata, *found, entry)
        else:
            metadata.other[".".join(entry.path)] = _text(entry.value)
    return metadata


def read_metadata(source: MetadataSource) -> dict[str, Any]:
    """The metadata as a flat dict for JSON, empty if there is none. What cannot be read stays as it was typed.

    Several temperatures give their mean as ``temperature_k``, and themselves as ``temperature_range_k``.
    """
    metadata = load_metadata(source)
    plain = {key: value[0] if len(value) == 1 else value for key, value in metadata.values.items()}
    if isinstance(temperatures := plain.get("temperature_k"), list):
        plain |= {"temperature_k": fmean(temperatures), "temperature_range_k": temperatures}
    return metadata.other | plain | {key: typed for key, (typed, _) in metadata.unreadable.items()}


def _store(metadata: Metadata, spec: Field, key_unit: str, entry: Entry) -> None:
    text = _text(entry.value)
    try:
        value = read_quantity(entry.value, spec.unit, key_unit) if spec.within else _tidy(spec.key, text, metadata)
    except InputError as error:
        metadata.unreadable[spec.key] = text, str(error)
        metadata.values.pop(spec.key, None)
        return
    earlier = metadata.values.setdefault(spec.key, value)
    if earlier != value and (spec.within or spec.key in _ONE_VALUE):
        metadata.unreadable[spec.key] = f"{_text(earlier)}; {text}", "it is given twice, differently; keep one."
    elif earlier != value:
        metadata.values[spec.key] = f"{earlier}; {value}"
    if spec.key in metadata.unreadable:
        del metadata.values[spec.key]


def _tidy(key: str, text: str, metadata: Metadata) -> str:
    if key == "gas" and (pure := _PURE_GAS.fullmatch(text)):
        metadata.values.setdefault("gas_purity", pure[2])
        text = pure[1]
    if key == "aim":
        with suppress(InputError):
            return parse_aim(text)
    return {"platform": platform_name, "gas": gas_name, "calibrant_gas": gas_name}.get(key, str)(text)


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    if isinstance(value, Mapping):
        return " ".join(f"{key} {_text(item)}" for key, item in value.items())
    return "" if value is None else str(value).strip()


def _field_of(entry: Entry, platform: str) -> tuple[Field, str] | None:
    """The field, and the unit in the key. Under ``[gas]``, ``purity`` is tried as ``gas purity``, then alone."""
    index = _index(platform)
    keys = [normalise_header("".join(entry.path[start:])) for start in range(len(entry.path))]
    if len(entry.path) > 1 and entry.path[-1].lower() in ("name", "value", "description"):
        keys.append(normalise_header(entry.path[-2]))
    return next((index[key] for key in keys if key in index), None)


@cache
def _index(platform: str) -> dict[str, tuple[Field, str]]:
    index: dict[str, tuple[Field, str]] = {}
    for spec in sorted(fields().values(), key=lambda spec: not spec.is_for(platform)):
        for key, unit in _spellings(spec):
            index.setdefault(key, (spec, unit))
    return index


def _spellings(spec: Field) -> Iterator[tuple[str, str]]:
    key, own = normalise_header(spec.key), normalise_header(spec.unit)
    yield key, own
    for name in map(normalise_header, (key.removesuffix(own), spec.label, *spec.aliases)):
        yield name, ""
        yield from ((name + unit, unit) for unit in UNITS[spec.unit])
