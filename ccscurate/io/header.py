"""Finds the header of a sheet below any title and group rows, by the names in a row and by its shape."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median_low

from ccscurate.io.columns import Aliases, Layout, Need
from ccscurate.io.grid import Grid
from ccscurate.io.options import ReadOptions

_DEPTHS = (8, 100)
_NUMBER = re.compile(r"[-+−]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?")


@dataclass(frozen=True)
class Header:
    """The likeliest header row of a sheet, and how well it fits."""

    grid: Grid
    row: int
    needs_met: int
    n_roles: int
    has_data: bool
    below_another: bool = False


def find_header(grid: Grid, needs: Sequence[Need], options: ReadOptions, aliases: Aliases | None) -> Header | None:
    """None for an empty sheet."""
    for depth in _DEPTHS:
        head = grid.head(depth)
        if not head:
            return None
        filled = [sum(map(bool, cells)) for _, cells in head]
        numeric = [sum(bool(_NUMBER.fullmatch(cell)) for cell in cells) for _, cells in head]
        usual = median_low(filled[len(head) // 2 :])
        named, shaped = [], []
        for at, (row, cells) in enumerate(head):
            wordy = numeric[at] * 2 < filled[at]
            if at and not wordy and filled[at] - numeric[at] < 2:
                continue
            layout = Layout.of(cells, options, aliases)
            header = Header(
                grid, row, len(needs) - len(layout.missing(needs)), len(layout.positions), at + 1 < len(head)
            )
            lone = filled[at] == 1 and usual > 1  # A title such as "CCS".
            if not lone and (header.needs_met or header.n_roles > 1):
                named.append(header)
            shaped.append((not numeric[at] and filled[at] >= 0.75 * usual, wordy and filled[at] * 2 > usual, header))
        best = max(named, key=lambda header: (header.needs_met, header.n_roles), default=None)
        # The usual file: a fitting header over rows with numbers, as wide as it is.
        settled = best and best.needs_met == len(needs) and best.n_roles > 1 and min(numeric[-2:]) > 0 and usual > 2
        if settled or len(head) < depth:
            break
    if best and needs and any(other.row < best.row and other.needs_met == len(needs) for other in named):
        return replace(best, below_another=True)
    return best or max(shaped, key=lambda entry: entry[:2])[2]
