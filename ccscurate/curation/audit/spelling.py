"""Finds class names that differ only in spelling, which would split one class in two."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ccscurate.curation.findings import RowLog, quoted
from ccscurate.io.replicates import letters_and_digits

_LEVELS = ("kingdom", "superclass", "class", "subclass")
# Chemistry tells short names, and names that start differently, apart by one letter: Azoles, Aryl and Acyl halides.
_SHORTEST_WITH_TYPO = 10
_LONGEST_WITH_TYPO = 100
_SAFE_START = 3
_VOWELS = "aeiouy"


def check_class_spelling(ions: pd.DataFrame, log: RowLog) -> None:
    """The commoner spelling, or else the earlier, is taken to be the right one."""
    for level in _LEVELS:
        names = ions[level]
        counts = names[names != ""].value_counts(sort=False).sort_values(ascending=False, kind="stable")
        known: dict[str, str] = {}
        meant = {}
        for name in counts.index:
            key = _key(name)
            if match := next((known[near] for near in _neighbours(key) if near in known), None):
                meant[name] = match
            elif key:
                known[key] = name
        for position in np.flatnonzero(names.isin(meant)):
            name = names.iat[position]
            message = (
                f"The {level} {quoted(name)} is spelt {quoted(meant[name])} in {counts[meant[name]]:,} other "
                f"row{'s' * int(counts[meant[name]] > 1)}."
            )
            log.add(position, level, "class_spelling", message)


def _key(name: str) -> str:
    """A name without case, punctuation, plurals and British spelling. Primes stay: 3' is not 3."""
    text = name.casefold().replace("&", " and ").replace("sulph", "sulf").replace("analogue", "analog")
    return letters_and_digits(re.sub(r"(?<=[a-z]{4})s\b", "", text)) or text


def _neighbours(key: str) -> Iterator[str]:
    """The key, and all that one slip of a letter makes of it. Another vowel is another compound: alkanes, alkenes."""
    yield key
    if not _SHORTEST_WITH_TYPO <= len(key) <= _LONGEST_WITH_TYPO:
        return
    for at in range(_SAFE_START, len(key) + 1):
        head, letter, tail = key[:at], key[at : at + 1], key[at + 1 :]
        for other in "abcdefghijklmnopqrstuvwxyz":
            yield head + other + letter + tail
            if letter.isalpha() and tail and not (letter in _VOWELS and other in _VOWELS):
                yield head + other + tail
        if letter.isalpha():
            yield head + tail
            yield head + tail[:1] + letter + tail[1:]
