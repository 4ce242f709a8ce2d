"""Recognises replicate columns by header: ``Experimental Replicate 4 CCS``, ``CCS rep 4``, ``mz_2``, ``Rep4``."""

from __future__ import annotations

import re
import unicodedata

from ccscurate.io.table import Table

_REPLICATE = re.compile(
    r"(?:experimental|exp)?(?:rep(?:licate)?(\d+)(mz|ccs)?|(mz|ccs)(?:a2)?(?:rep(?:licate)?)?(\d+))(?:a2)?"
)


def letters_and_digits(text: str) -> str:
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", text).casefold())


def replicate_role(header: str) -> str | None:
    """``mz_N`` or ``ccs_N``. A bare ``Rep4`` is a CCS, as in the Compendium's export."""
    match = _REPLICATE.fullmatch(letters_and_digits(header))
    return match and f"{match[2] or match[3] or 'ccs'}_{int(match[1] or match[4])}"


def replicate_roles(table: Table, quantity: str) -> list[str]:
    """A table's roles ``quantity_1``, ``quantity_2``, ..., in order."""
    roles = (role for role in table.roles if re.fullmatch(rf"{quantity}_\d+", role))
    return sorted(roles, key=lambda role: int(role.rpartition("_")[2]))
