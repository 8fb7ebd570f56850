# SPDX-License-Identifier: GPL-3.0-or-later
"""A table as the signals model takes it: a preface under xz, and then its measurements by row.

The preface is a line of JSON, and then arrays. It comes from the air, so nothing in it is trusted.
"""

import json
import lzma
from dataclasses import replace
from typing import Any

import numpy as np

from .numerals import MOST_DIGITS
from .tables import ENCODINGS, LARGEST_TABLE, SEPARATORS, Column, Table, read_table, write_table

MOST_SIGNALS = 64
# A series whose steps take fewer bits than this under xz, such as a clock, goes in the preface.
REGULAR_BITS = 1.0
# A table of single digits has two bytes for a number. Few of its arrays need more than 8.
LONGEST_PREFACE = 8 * LARGEST_TABLE
PACKING = [{"id": lzma.FILTER_LZMA2, "preset": 6, "dict_size": 1 << 20, "pb": 0}]
INT32 = np.iinfo(np.int32)


def _compress(data: bytes) -> bytes:
    return lzma.compress(data, lzma.FORMAT_RAW, filters=PACKING)


def _pack_array(values: Any) -> bytes:
    """The width of its items, and their lowest bytes first. Small negative ones stay small."""
    folded = ((values << 1) ^ (values >> 63)).astype("<u8")
    width = (int(folded.max()).bit_length() + 7) // 8
    return bytes([width]) + bytes(folded.view(np.uint8).reshape(-1, 8).T[:width].tobytes())


def _steps(values: Any) -> bytes:
    return _pack_array(np.diff(values, prepend=0))


def _is_signal(values: Any) -> bool:
    return bool(INT32.min <= values.min() and values.max() <= INT32.max and
                8 * len(_compress(_steps(values))) > REGULAR_BITS * len(values))


def _mark_new(choices: Any) -> Any:
    """0 for each pattern's first row, so that text which never repeats needs no numbers."""
    return np.where(np.diff(np.maximum.accumulate(choices), prepend=-1) > 0, 0, choices + 1)


def pack_table(data: bytes) -> tuple[bytes, Any]:
    """The preface, and an int32 for each row and signal. A ValueError says why there are none."""
    table = read_table(data)
    signals: list[Any] = []
    columns, arrays = [], []
    for column in table.columns:
        arrays.append(_pack_array(_mark_new(column.choices)))
        kinds = []
        for values in column.values:
            kinds.append(len(signals) < MOST_SIGNALS and _is_signal(values))
            if kinds[-1]:
                signals.append(values)
            else:
                arrays.append(_steps(values))
        columns.append([column.name, column.scales, kinds, column.patterns])
    gaps, lines = ([each[part] for each in table.other_lines] for part in (0, 1))
    head = json.dumps([table.encoding, table.separator, table.newline, columns, gaps, lines],
                      ensure_ascii=False, separators=(",", ":"))
    preface = _compress(b"".join([head.encode(), b"\n", *arrays]))
    samples = np.stack(signals or [np.zeros(table.rows)], 1).astype("<i4")
    if Preface(preface, table.rows, samples.shape[1], len(data)).file_of(samples.tobytes()) != data:
        raise ValueError("it would not come back byte for byte")
    return preface, samples


def _require(is_true: object) -> None:
    if not is_true:
        raise ValueError


def _is_list_of(kind: type, items: Any) -> bool:
    return isinstance(items, list) and all(type(item) is kind for item in items)


class Preface:
    """`table` has None for the values of each signal. `size` is the file's."""

    def __init__(self, packed: bytes, rows: int, channels: int, size: int) -> None:
        self.rows, self.channels, self.size = rows, channels, size
        try:
            unpacker = lzma.LZMADecompressor(lzma.FORMAT_RAW, filters=PACKING)
            head, _, arrays = unpacker.decompress(packed, LONGEST_PREFACE).partition(b"\n")
            self._arrays = memoryview(arrays)
            self.table = self._read(*json.loads(head))
        except (lzma.LZMAError, ValueError, TypeError, IndexError, RecursionError) as error:
            raise ValueError("its preface does not describe a table") from error

    def _array(self) -> Any:
        end = 1 + self._arrays[0] * self.rows
        planes = np.zeros((self.rows, 8), np.uint8)
        planes.T[:self._arrays[0]] = np.frombuffer(self._arrays[1:end], np.uint8).reshape(
            self._arrays[0], self.rows)
        self._arrays, folded = self._arrays[end:], planes.view("<u8")[:, 0]
        return (folded >> 1).astype(np.int64) ^ -(folded & 1).astype(np.int64)

    def _column(self, name: Any, scales: Any, kinds: Any, patterns: Any) -> Column:
        _require(isinstance(name, str) and _is_list_of(str, patterns) and _is_list_of(int, scales))
        _require(len(scales) == len(kinds) and all(abs(each) <= 2 * MOST_DIGITS for each in scales))
        marked = self._array()
        choices = np.where(marked == 0, np.cumsum(marked == 0), marked) - 1
        _require(0 <= choices.min() and choices.max() < len(patterns))
        return Column(name, patterns, choices, scales,
                      [None if is_signal else np.cumsum(self._array()) for is_signal in kinds])

    def _read(self, encoding: Any, separator: Any, newline: Any, columns: Any, gaps: Any, lines: Any
              ) -> Table:
        _require(encoding in ENCODINGS and separator in SEPARATORS and newline in ("\n", "\r"))
        _require(_is_list_of(int, gaps) and _is_list_of(str, lines) and min(gaps, default=0) >= 0)
        # Each stands for about a byte of every row, or more.
        arrays = sum(1 + len(scales) for _, scales, _, _ in columns)
        _require(0 < arrays * self.rows <= 2 * self.size)
        table = Table(encoding, separator, newline, [self._column(*each) for each in columns],
                      [*zip(gaps, lines)])
        _require(max(sum(each is None for column in table.columns for each in column.values), 1) ==
                 self.channels)
        return table

    def whole(self, samples: bytes) -> Table:
        signals = iter(np.frombuffer(samples, "<i4").reshape(self.rows, self.channels).T)
        return replace(self.table, columns=[
            replace(column, values=[next(signals).astype(np.int64) if each is None else each
                                    for each in column.values]) for column in self.table.columns])

    def file_of(self, samples: bytes) -> bytes:
        data = write_table(self.whole(samples), self.size)
        if len(data) != self.size:
            raise ValueError("its table is not of the size that was offered")
        return data
