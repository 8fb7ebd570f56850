# SPDX-License-Identifier: GPL-3.0-or-later
"""The log of a receiver: a CSV file with a row for each transmission of a frame."""

import math
import os
from array import array
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from .files import cause_of, decode_text, open_input, read_bytes
from .outputs import Draft
from .spreadsheets import rows_of
from .streams import STANDARD_OUTPUT, Stream, is_stream

FORMAT, VERSION = "gr-dsc log", 1
COLUMNS = ("time", "burst", "sender", "frame", "attempt", "scheme", "mode", "symbols", "snr_db",
           "crossover", "iterations", "crc_ok", "transfer", "total_symbols", "bits", "side_bits",
           "entropy", "punctured", "partial", "shaped", "design", "fading", "erased_symbols",
           "fixed_point", "format", "version")
COUNTS = ("sender", "transfer", "frame", "mode", "symbols", "crc_ok", "bits")
READ_COLUMNS = ("time", "snr_db", *COUNTS)
MOST_BYTES = 1 << 28
HEAD_BYTES = 1 << 14
PIPE_PATIENCE = 1  # seconds, for which a reader of the log may hold up the receiver


def _cell(column: str, value: Any) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.6f}" if column == "time" else f"{value:.6g}"
    return str(int(value) if isinstance(value, bool) else value)


class TransmissionLog:
    """Each row is in the file as soon as it is added. With no path, it keeps nothing."""

    def __init__(self, path: Path | None, stack: ExitStack, warn: Callable[[str], object]) -> None:
        self._path, self._warn = path, warn
        self._transfer, self._has_rows, self._has_begun = 0, False, False
        self.error: str | None = None
        if str(path) in STANDARD_OUTPUT:
            raise ValueError("--log needs a file or a named pipe, not standard output")
        self._output: Stream | Draft | None = None
        if path and is_stream(path):
            self._output = stack.enter_context(Stream(path, True))
            self._output.patience = PIPE_PATIENCE
        elif path:
            self._output = stack.enter_context(Draft.of(path))

    def _write(self, text: str) -> None:
        if isinstance(self._output, Stream):
            self._output.write(text.encode())
        elif self._output:
            self._output.file.write(text.encode())
            self._output.file.flush()

    def _append(self, text: str) -> None:
        """A log that cannot be written must not end the transfer."""
        if self.error or not self._path:
            return
        try:
            self._write(text if self._has_begun else f"{','.join(COLUMNS)}\n{text}")
            # Only now, so that a run that is refused leaves an earlier log alone.
            if not self._has_begun and isinstance(self._output, Draft):
                self._output.replace(self._path)
            self._has_begun = True
        except (OSError, ValueError) as error:
            self.error = f"cannot write {self._path}: {cause_of(error)}"
            self._warn(f"The log ends here: {self.error}.")

    def add(self, transmission: dict[str, Any]) -> None:
        row = {"shaped": False, **transmission, "transfer": self._transfer, "format": FORMAT,
               "version": VERSION}
        self._has_rows = True
        self._append(",".join(_cell(column, row[column]) for column in COLUMNS) + "\n")

    def end_transfer(self) -> None:
        self._transfer += self._has_rows
        self._has_rows = False

    def observe(self, station: Any) -> None:
        if self._path:
            station.observe(self.add)

    def finish(self) -> None:
        self._append("")
        if self.error:
            raise ValueError(self.error)


@contextmanager
def log_output(path: Path | None, warn: Callable[[str], object]) -> Iterator[TransmissionLog]:
    with ExitStack() as stack:
        log = TransmissionLog(path, stack, warn)
        yield log
        log.finish()


def is_log(path: Path) -> bool:
    """As against a result of `ber`."""
    with open_input(path) as file:
        head = os.pread(file.fileno(), HEAD_BYTES, 0)
    return b"crc_ok" in head.replace(b"\0", b"").lower()  # the zeros are UTF-16's


def _number(column: str, cell: str, row: int) -> float:
    try:
        value = float({"true": "1", "false": "0", "": "nan"}.get(cell.lower(), cell))
        if value.is_integer() if column in COUNTS else column == "snr_db" or math.isfinite(value):
            return value
    except ValueError:
        pass
    raise ValueError(f"{column} cannot be {cell!r:.40}, in row {row} below the heading")


def _columns_in(text: str) -> dict[str, Any]:
    rows = rows_of(text)
    heading = [name.lower() for name in next(rows, [])]
    if missing := [name for name in (*READ_COLUMNS, "format", "version") if name not in heading]:
        raise ValueError(f"it has no column {missing[0]!r}")
    columns = {name: array("d") for name in READ_COLUMNS}
    for number, cells in enumerate(rows, 1):
        row = dict(zip(heading, cells))
        if not (row.get("format") and row.get("version")) and next(rows, None) is None:
            break  # a full disk may have cut off the last
        if len(cells) != len(heading):
            raise ValueError(f"row {number} below the heading is not as long as that")
        if row["format"].lower() != FORMAT:
            raise ValueError(f"its format is {row['format']!r:.40}, not {FORMAT!r}")
        if _number("version", row["version"], number) != VERSION:
            raise ValueError(f"it has version {row['version']}, and this release reads {VERSION}")
        for name, values in columns.items():
            values.append(_number(name, row[name], number))
    if not columns["time"]:
        raise ValueError("it has no rows, since no frame was heard")
    return {name: np.array(values) for name, values in columns.items()}


def read_log(path: Path) -> dict[str, Any]:
    """An array for each of READ_COLUMNS."""
    text = decode_text(read_bytes(path, MOST_BYTES))
    try:
        return _columns_in(text)
    except ValueError as error:
        raise ValueError(f"cannot use {path}: {error}") from error
