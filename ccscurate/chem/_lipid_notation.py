"""Takes a lipid's shorthand name apart, in any common dialect, without knowing what its class is made of."""

from __future__ import annotations

import re
from typing import NamedTuple

_LABEL = re.compile(r"^d([1-9]\d?)-|[ -]?[(\[]d([1-9]\d?)[)\]]|[ _-]d([1-9]\d?)(?=$|[ )/_])", re.IGNORECASE)
_PEAK = re.compile(r" - \d{1,2}$")
_GEOMETRY = re.compile(r" ?\((?:del|delta|Δ)(\d{1,2})-(cis|trans)\)$", re.IGNORECASE)
_HYDROXYL = re.compile(r"(?: OH| HETE|\+O)$")
_CLASS_FIRST = re.compile(r"(?P<head>[A-Za-z][A-Za-z0-9 -]*?) ?(?:\((?P<inner>.+)\)|[ _](?P<bare>\S*\d:\d\S*))")
_CLASS_JOINED = re.compile(r"(?P<head>[A-Za-z]+)(?P<bare>\d+:\d\S*)")
_CLASS_LAST = re.compile(r"(?P<bare>\d+:\d\S*) (?P<head>[A-Za-z][A-Za-z -]*)")
_CHAIN = re.compile(
    r"(?P<prefix>[OP]-|[opedtmhc])?(?P<carbons>\d{1,3}):(?P<bonds>\d{1,2})(?P<suffix>[ep])?"
    r"(?:\((?P<positions>\d{1,2}[EZ]?(?:,\d{1,2}[EZ]?)*|n-\d{1,2})\))?"
    r"(?:;(?P<count>\d)O?|;(?P<oxygen>O)(?P<times>\d)?|;?\((?P<sites>\d{0,2}OH(?:,\d{1,2}OH)*)\))?"
    r"(?P<joint>[/_-](?!$)|$)",
    re.IGNORECASE,
)
_ETHERS = {"o": "O", "e": "O", "p": "P"}
_HYDROXYLS = {"m": 1, "h": 1, "d": 2, "t": 3}


class Chain(NamedTuple):
    """``link`` is "O" (alkyl ether), "P" (vinyl ether) or "". ``oxygens`` is None where none is written."""

    carbons: int
    bonds: int
    link: str = ""
    oxygens: int | None = None
    positions: str = ""


class Notation(NamedTuple):
    """``ordered``: the chains are in sn order. ``hydroxyl``: one more is written after them, on no given chain."""

    head: str
    chains: list[Chain]
    ordered: bool
    class_last: bool
    hydroxyl: bool
    deuterium: int
    geometry: str
    peak: str


def read_notation(text: str) -> Notation | None:
    """The parts of a name, or None unless all of it is understood."""
    text, peak = _cut(_PEAK, text)
    text, geometry = _cut(_GEOMETRY, text)
    text, hydroxyl = _cut(_HYDROXYL, text)
    text, label = _cut(_LABEL, text)
    match = _CLASS_FIRST.fullmatch(text) or _CLASS_JOINED.fullmatch(text) or _CLASS_LAST.fullmatch(text)
    if match is None:
        return None
    body = (match["bare"] or match["inner"]).strip()
    chains = _chains(body)
    if not chains:
        return None
    return Notation(
        head=match["head"],
        chains=chains,
        ordered=body.count("/") == len(chains) - 1,
        class_last=match.re is _CLASS_LAST,
        hydroxyl=bool(hydroxyl),
        deuterium=int(label[label.lastindex or 0]) if label else 0,
        geometry=f" (Δ{geometry[1]}-{geometry[2].lower()})" if geometry else "",
        peak=peak[0] if peak else "",
    )


def _cut(pattern: re.Pattern[str], text: str) -> tuple[str, re.Match[str] | None]:
    match = pattern.search(text)
    return (text[: match.start()] + text[match.end() :], match) if match else (text, None)


def _chains(body: str) -> list[Chain]:
    chains, start = [], 0
    while start < len(body):
        match = _CHAIN.match(body, start)
        if match is None:
            return []
        chains.append(_chain(match))
        start = match.end()
    return chains


def _chain(match: re.Match[str]) -> Chain:
    prefix = (match["prefix"] or " ")[0].lower()
    oxygens = _HYDROXYLS.get(prefix)
    if match["count"] or match["oxygen"]:
        oxygens = int(match["count"] or match["times"] or 1)
    elif match["sites"]:
        # In d18:1(4OH) the bracket adds to the prefix.
        oxygens = (oxygens or 0) + match["sites"].count(",") + 1
    link = _ETHERS.get(prefix) or _ETHERS.get((match["suffix"] or "").lower(), "")
    positions = (match["positions"] or "").upper().replace("N", "n")
    return Chain(int(match["carbons"]), int(match["bonds"]), link, oxygens, positions)
