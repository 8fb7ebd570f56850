# SPDX-License-Identifier: GPL-3.0-or-later
"""The threshold table as a JSON file."""

import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from .files import read_json
from .outputs import atomic_output
from .._native import thresholds

FORMAT = "gr-dsc thresholds"
VERSION = 1
CHANNELS = ("awgn", "rayleigh")
MODES = [(mode, punctured) for punctured in (True, False) for mode in (1, 2, 3, 4)]
COLUMNS = 16
NEVER_DB = 60
MOST_BYTES = 1 << 20


def mode_name(mode: int, punctured: bool) -> str:
    return f"{mode} {'punctured' if punctured else 'unpunctured'}"


def _row(document: Any, *keys: str) -> list[float]:
    for key in keys:
        document = document.get(key) if isinstance(document, dict) else None
    if not isinstance(document, list) or len(document) != COLUMNS:
        raise ValueError(f"{'/'.join(keys)} must be a list of {COLUMNS} numbers")
    row = [NEVER_DB if value is None else value for value in document]
    for value in row:
        if type(value) not in (int, float) or not abs(value) <= NEVER_DB:
            raise ValueError(f"{'/'.join(keys)} holds {value!r:.40}, not a number within ±60")
    return row


def _parse(document: Any) -> thresholds:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ValueError(f'it lacks "format": "{FORMAT}"')
    if document.get("version") != VERSION:
        raise ValueError(f"its version is {document.get('version')!r:.40}, and this release of "
                         f"gr-dsc reads version {VERSION}")
    return thresholds(
        _row(document, "crossovers"),
        [[_row(document, "snr_db", channel, mode_name(*mode)) for mode in MODES]
         for channel in CHANNELS],
    )


def load_thresholds(path: str | os.PathLike[str]) -> thresholds:
    """A table for the `thresholds` argument of a selector. Raises ValueError if it is damaged."""
    document = read_json(Path(path), MOST_BYTES)
    try:
        return _parse(document)
    except ValueError as error:
        raise ValueError(f"{path} is not a usable threshold table: {error}") from error


@contextmanager
def table_output(path: Path) -> Iterator[BinaryIO]:
    """Replaces only another table: anything else there may be worth keeping."""
    if path.is_file() and path.stat().st_size > 0:
        load_thresholds(path)
    with atomic_output(path) as file:
        yield file


def write_table(table: thresholds, file: BinaryIO) -> None:
    crossovers, channels = table._entries()
    snr_db = {
        channel: {
            mode_name(*mode): [None if value >= NEVER_DB else round(value, 3) for value in row]
            for mode, row in zip(MODES, rows)
        }
        for channel, rows in zip(CHANNELS, channels)
    }
    text = json.dumps(
        {"format": FORMAT, "version": VERSION, "crossovers": crossovers, "snr_db": snr_db}, indent=2
    )
    a_row_to_a_line = re.sub(r"\[([^]]*)\]", lambda row: f"[{' '.join(row[1].split())}]", text)
    file.write(f"{a_row_to_a_line}\n".encode())


def save_thresholds(table: thresholds, path: str | os.PathLike[str]) -> None:
    """Saves what a selector's thresholds() returned."""
    with table_output(Path(path)) as file:
        write_table(table, file)
