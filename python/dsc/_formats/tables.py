# SPDX-License-Identifier: GPL-3.0-or-later
"""CSV and its relatives as columns of numbers, from which the file is made again byte for byte."""

import json
import re
from collections import Counter
from dataclasses import dataclass
from functools import cache, partial
from itertools import takewhile
from typing import Any

import numpy as np

from .numerals import MARK, read_cells, write_cell

TABLE_SUFFIXES = (".csv", ".tsv", ".tab")
# Reading one takes up to two seconds for each MiB, and a receiver is deaf meanwhile.
LARGEST_TABLE = 1 << 23
FEWEST_ROWS, MOST_COLUMNS = 16, 1024
# The comma comes late, because it may be the decimal one. The last is for a single column.
SEPARATORS = ("\t", ";", "|", ",", " ", "\n")
ENCODINGS = ("utf-8", "latin-1", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
TRIED_LINES = 1000
PLAIN_NUMBER = re.compile(r"""[\s"']*[-+]?[.,]?[0-9][-+0-9.,:/ eETZ]*[\s"']*""")


@dataclass(frozen=True)
class Column:
    name: str
    patterns: list[str]  # in the order in which they first appear
    choices: Any  # each row's pattern
    scales: list[int]  # of each number in a cell
    values: list[Any]  # of each, in every row; a row that has none lies between its neighbours


@dataclass(frozen=True)
class Table:
    encoding: str
    separator: str
    newline: str
    columns: list[Column]
    other_lines: list[tuple[int, str]]  # each after so many rows since the one before

    @property
    def rows(self) -> int:
        return len(self.columns[0].choices)


def _decode(data: bytes) -> tuple[str, str]:
    """A byte-order mark stays in the text. Latin-1 stands for every code page."""
    found = json.detect_encoding(data).removesuffix("-sig")
    if found in ("utf-16", "utf-32"):
        found += "-le" if data[0] == 0xFF else "-be"
    try:
        return data.decode(found), found
    except UnicodeDecodeError:
        return data.decode("latin-1"), "latin-1"


def _split(line: str, separator: str) -> list[str]:
    """Not within quotes."""
    pieces = line.split(separator)
    if '"' not in line:
        return pieces
    cells, start, quotes = [], 0, 0
    for end, piece in enumerate(pieces, 1):
        quotes += piece.count('"')
        if quotes % 2 == 0 or end == len(pieces):
            cells.append(separator.join(pieces[start:end]))
            start = end
    return cells


def _find_separator(lines: list[str]) -> tuple[str, int]:
    """And the number of cells in a row."""
    filled = [line for line in lines if line.strip()]
    tried = filled[::1 + len(filled) // TRIED_LINES]
    for separator in SEPARATORS if len(filled) >= FEWEST_ROWS else ():
        (width, count), = Counter(len(_split(line, separator)) for line in tried).most_common(1)
        if (width > 1 or separator == "\n") and 2 * count > len(tried):
            return separator, width
    raise ValueError(f"it has fewer than {FEWEST_ROWS} rows")


def _count_numbers(cells: list[str]) -> int:
    return sum(bool(PLAIN_NUMBER.fullmatch(cell)) for cell in cells)


def _find_header(rows: list[list[str]]) -> tuple[int, list[str]]:
    """How many of the rows are titles, names or units, and the fullest of those as names."""
    usual = np.median([*map(_count_numbers, rows[::1 + len(rows) // TRIED_LINES])])
    heading = [*takewhile(lambda cells: 2 * _count_numbers(cells) < usual, rows)]
    named = [[cell.strip("\ufeff#\"' \t\r").casefold() for cell in cells] for cells in heading]
    names = max(named, key=lambda cells: len(cells) - cells.count(""), default=[""] * len(rows[0]))
    return len(heading), [name if name and names.index(name) == place else f"{name} {place}"
                          for place, name in enumerate(names)]


def _filled(values: Any, is_known: Any) -> Any:
    """In the largest step that the known ones share."""
    known = values[is_known]
    if not len(known):
        return values
    step = int(np.gcd.reduce(known - known[0])) or 1
    steps = np.interp(np.arange(len(values)), np.flatnonzero(is_known), (known - known[0]) // step)
    return np.where(is_known, values, known[0] + step * np.rint(steps).astype(np.int64))


def _read_column(name: str, cells: tuple[str, ...]) -> Column:
    distinct = Counter(cells)
    reading = read_cells(distinct)
    places = {cell: place for place, cell in enumerate(distinct)}
    rows = np.array([places[cell] for cell in cells])
    patterns = {pattern: place for place, pattern in enumerate(dict.fromkeys(reading.patterns))}
    is_known = np.array([values is not None for values in reading.values])[rows]
    values = np.array([each or [0] * len(reading.scales) for each in reading.values], np.int64)
    return Column(name, [*patterns], np.array([*map(patterns.get, reading.patterns)])[rows],
                  reading.scales, [_filled(each[rows], is_known) for each in values.T])


def read_table(data: bytes) -> Table:
    """A ValueError says why it is none."""
    if len(data) > LARGEST_TABLE:
        raise ValueError(f"it is past the limit of {LARGEST_TABLE >> 20} MiB")
    text, encoding = _decode(data)
    if MARK in text:
        raise ValueError("it is not text")
    newline = "\r" if text.count("\r") > 2 * text.count("\n") else "\n"
    lines = text.split(newline)
    separator, width = _find_separator(lines)
    if width > MOST_COLUMNS:
        raise ValueError(f"it has more than the limit of {MOST_COLUMNS} columns")
    rows = {place: cells for place, line in enumerate(lines)
            if line.strip() and len(cells := _split(line, separator)) == width}
    heading, names = _find_header([*rows.values()])
    rows = dict([*rows.items()][heading:])
    others = [place for place in range(len(lines)) if place not in rows]
    columns = [*map(_read_column, names, zip(*rows.values()))]
    if not any(column.scales for column in columns):
        raise ValueError("it has no column of numbers")
    return Table(encoding, separator, newline, columns, [
        (place - before - 1, lines[place]) for before, place in zip([-1, *others], others)])


def _write_column(column: Column, room: int) -> list[str]:
    write = cache(partial(write_cell, scales=column.scales))
    cells = []
    for choice, *values in zip(column.choices.tolist(), *(each.tolist() for each in column.values)):
        cells.append(write(column.patterns[choice], tuple(values)))
        if (room := room - len(cells[-1])) < 0:
            raise ValueError("it is longer than was offered")
    return cells


def write_table(table: Table, most_bytes: int) -> bytes:
    columns = []
    for column in table.columns:
        columns.append(_write_column(column, most_bytes))
        most_bytes -= sum(map(len, columns[-1]))
    rows = [*map(table.separator.join, zip(*columns))]
    lines: list[str] = []
    done = 0
    for gap, line in table.other_lines:
        lines += [*rows[done:done + gap], line]
        done += gap
    return table.newline.join(lines + rows[done:]).encode(table.encoding)
