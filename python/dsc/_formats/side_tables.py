# SPDX-License-Identifier: GPL-3.0-or-later
"""Another table, as side information for the signals of one whose preface has come."""

from itertools import takewhile
from typing import Any

import numpy as np

from .table_content import INT32
from .tables import Table

Name = tuple[str, int]  # of a column, and the number's place in its cells


def _series(table: Table) -> dict[Name, tuple[int, Any]]:
    return {(column.name, place): each for column in table.columns
            for place, each in enumerate(zip(column.scales, column.values))}


def _rescaled(held: tuple[int, Any], scale: int) -> Any:
    return np.rint(held[1] * 10.0 ** (scale - held[0]))


def _rows_by_key(own: list[Any], held: list[Any]) -> Any:
    """For each row, the side's with the same key, or else its place among those that are matched.

    None unless the keys tell most rows apart, and the side has many of them.
    """
    rows = len(own[0])
    keys = np.unique(np.concatenate([np.stack(own, 1), np.stack(held, 1)]), axis=0,
                     return_inverse=True)[1].reshape(-1)
    row_of_key = np.full(keys.max() + 1, -1)
    row_of_key[keys[rows:]] = np.arange(len(keys) - rows)
    found = row_of_key[keys[:rows]]
    matched = np.flatnonzero(found >= 0)
    if 2 * len(np.unique(found[matched])) < min(rows, len(keys) - rows):
        return None
    return np.rint(np.interp(np.arange(rows), matched, found[matched])).astype(int)


def _match_rows(like: Table, side: Table) -> Any:
    """By the regular columns that lead both, such as a time. A row's number is tried last."""
    own, held = _series(like), _series(side)
    leading = [name for name in takewhile(lambda name: own[name][1] is not None, own)
               if name in held]
    timed = [name for name in leading if np.any(np.diff(own[name][1]) != 1)]
    for names in filter(None, (timed, leading)):
        rows = _rows_by_key([own[name][1].astype(float) for name in names],
                            [_rescaled(held[name], own[name][0]) for name in names])
        if rows is not None:
            return rows
    return np.minimum(np.arange(like.rows), side.rows - 1)


def fit_table(side: Table, like: Table) -> bytes:
    """Laid out as the signals of `like`, with zeros for a column that the side lacks."""
    held = _series(side)
    wanted = {name: scale for name, (scale, values) in _series(like).items() if values is None}
    if not wanted.keys() & held.keys():
        raise ValueError("it has no column of measurements with the same name as the source's")
    rows = _match_rows(like, side)
    signals = [_rescaled(held[name], scale)[rows] if name in held else np.zeros(like.rows)
               for name, scale in wanted.items()]
    return bytes(np.clip(np.stack(signals, 1), INT32.min, INT32.max).astype("<i4").tobytes())
