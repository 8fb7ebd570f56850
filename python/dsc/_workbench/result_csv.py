# SPDX-License-Identifier: GPL-3.0-or-later
"""A result's document as a table: a row for each point, which repeats all the rest."""

import csv
import io
import json
from typing import Any

from .._formats.spreadsheets import rows_of
from .counts import Counts
from .result import Document

HEADING = ("format", "version", "code", "receiver_is_given", "limit_db", "outage_db", "kernels",
           "stop", "target")
SETTING = "settings."
TEXT = ("format", "code", *(SETTING + name for name in (
    "scheme", "channel", "snr_unit", "modulation", "rate", "location", "radio", "snr_by")))


def _cell(value: Any) -> str:
    return "" if value is None else value if isinstance(value, str) else json.dumps(value)


def _value(column: str, cell: str) -> Any:
    """Spreadsheets write true and false in capitals."""
    try:
        return None if not cell else cell if column in TEXT else json.loads(cell.lower())
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{column} cannot be {cell!r:.40}") from error


def to_csv(document: Document) -> str:
    shared = {**{SETTING + name: value for name, value in document["settings"].items()},
              **{name: document[name] for name in HEADING}}
    rows = [{**point, **shared} for point in document["points"]]
    text = io.StringIO()
    csv.writer(text).writerows([rows[0], *(map(_cell, row.values()) for row in rows)])
    return text.getvalue()


def from_csv(text: str) -> Document:
    columns, *rows = [*rows_of(text)] or [[]]
    columns = [name.lower() for name in columns]
    if "format" not in columns or not rows:
        raise ValueError("it is not a result: it needs a heading with 'format', and rows below")
    if any(len(row) != len(columns) for row in rows):
        raise ValueError("its rows are not all as long as its heading")
    shared = [name for name in columns if name in HEADING or name.startswith(SETTING)]
    used = {"snr_db", *vars(Counts()), *shared}
    points = [{name: _value(name, cell) for name, cell in zip(columns, row) if name in used}
              for row in rows]
    first = points[0]
    for name in shared:
        if any(point[name] != first[name] for point in points):
            raise ValueError(f"its rows differ in {name}, so they are not of one run")
    return {**{name: first[name] for name in shared if name in HEADING}, "points": points,
            "settings": {name.removeprefix(SETTING): first[name] for name in shared
                         if name not in HEADING}}
