"""Reads a number, a list or a range with its unit, such as ``3.95``, ``[297, 299]`` or ``"24 to 26 °C"``."""

from __future__ import annotations

import math
import re
from typing import Any

from scipy import constants

from ccscurate.errors import InputError
from ccscurate.io.columns import normalise_header

# For each unit of a field: its spellings and those of other units, with the factor that converts them.
UNITS: dict[str, dict[str, float]] = {
    "K": {"k": 1, "kelvin": 1, "c": 1, "degc": 1, "celsius": 1},
    "Torr": {"torr": 1, "mmhg": 1, "mtorr": 1e-3}
    | {name: pascal / constants.torr for name, pascal in {"mbar": 100, "hpa": 100, "pa": 1, "kpa": 1e3}.items()}
    | {"bar": constants.bar / constants.torr, "atm": 760},
    "V": {"v": 1, "volts": 1, "kv": 1e3},
    "V/cm": {"vcm": 1, "vpercm": 1, "vcm1": 1, "vm": 0.01, "vperm": 0.01, "kvcm": 1e3},
    "cm": {"cm": 1, "mm": 0.1, "m": 100},
    "mm": {"mm": 1, "cm": 10, "um": 1e-3, "μm": 1e-3},
    "ms": {"ms": 1, "s": 1e3, "us": 1e-3, "μs": 1e-3},
    "m/s": {"ms": 1, "mpers": 1, "ms1": 1},
    "L/min": {"lmin": 1, "lpermin": 1, "lpm": 1, "mlmin": 1e-3},
    "kHz": {"khz": 1, "hz": 1e-3, "mhz": 1e3},
    "Td": {"td": 1},
    "Å²": {"a2": 1, "nm2": 100},
    "%": {"pct": 1, "percent": 1},
    "": {},
}
_CELSIUS = ("c", "degc", "celsius")
_NUMBER = r"[-+]?(?:\d+(?:\.\d+|,\d{1,2}(?![\d.,])|,\d{4,}(?![\d.,]))?|\.\d+)(?:[eE][-+]?\d+)?"
_ITEM = re.compile(rf"\s*({_NUMBER})\s*((?:[^\W\d]|[°%])\S*)?\s*")
_SEPARATOR = re.compile(r"\s+to\s+|;|,\s|\.\.+|(?<=\d)[-–]|(?<=\S)\s+[-–]\s+")
_MAX_LENGTH = 2000


def read_quantity(value: Any, unit: str, key_unit: str) -> list[float]:
    """The numbers in ``unit``. ``key_unit`` is the unit that the key names, "" if it names none."""
    items = value if isinstance(value, list) else [value]
    pairs = [pair for item in items for pair in _pairs(item)]
    # In "24 to 26 °C" the last unit is that of both.
    common = next((own for _, own in reversed(pairs) if own), key_unit)
    return [_convert(number, own or common, unit) for number, own in pairs]


def _pairs(item: Any) -> list[tuple[float, str]]:
    if isinstance(item, int | float) and not isinstance(item, bool) and abs(item) < 1e300:
        return [(float(item), "")]
    text = str(item).strip("[] ").replace("−", "-").replace("+/-", "±")
    centre, plus_minus, spread = text.partition("±")
    parts = [centre, spread] if plus_minus else _SEPARATOR.split(text[:_MAX_LENGTH])
    matches = [match for part in parts if (match := _ITEM.fullmatch(part))]
    pairs = [(float(match[1].replace(",", ".")), normalise_header(match[2] or "")) for match in matches]
    if len(matches) < len(parts) or len(text) > _MAX_LENGTH or not all(math.isfinite(number) for number, _ in pairs):
        raise InputError("this is not a number", "write it like 3.95, or like 297 to 299 for a range")
    if plus_minus:
        (middle, own), (half, other) = pairs
        if own and other and own != other:
            raise InputError("the two numbers have different units", "give the range's two ends")
        return [(middle - half, own or other), (middle + half, own or other)]
    return pairs


def _convert(number: float, given: str, unit: str) -> float:
    if not given:
        if unit in ("Torr", "cm", "mm", "kHz"):  # Their alternatives are too near to be told by plausibility.
            raise InputError("its unit is not stated", f"write the unit after the number, such as {unit}")
        return number
    if given not in UNITS[unit]:
        raise InputError(f"'{given}' is not a unit of this field", f"give it in {unit}" if unit else "leave it out")
    return round(number * UNITS[unit][given] + (constants.zero_Celsius if given in _CELSIUS else 0), 10)
