# SPDX-License-Identifier: GPL-3.0-or-later
"""A column of text as whole numbers, and the patterns that write them exactly as they were.

A pattern is a cell with each number replaced by its style between two marks. A cell whose numbers
are unlike the column's, such as NA, is its own pattern.
"""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import NamedTuple

MARK = "\0"  # no text holds it
# A dash after a letter or a digit is no sign, as in a date.
NUMERAL = re.compile(r"((?:(?<![^\W_])[-+])?[0-9]+(?:[.,][0-9]+)?)")
STYLE = re.compile(r"(\+?)([0-9]{1,2})([.,])([0-9]{1,2})")
MOST_DIGITS = 18  # which an int64 holds, and the difference of two
MOST_NUMERALS = 8  # in a cell: a date, a time and a zone
# What a digit costs, and how much more a cell does that must be spelled out.
DECIMAL_BITS, SPELLED_BITS = 3.3, 40
TRIED_NUMERALS = 200


class Style(NamedTuple):
    """Zeros at either end are written only to reach so many digits and decimals."""

    plus: str
    digits: int
    point: str
    decimals: int

    def __str__(self) -> str:
        return "".join(map(str, self))

    def write(self, value: int, scale: int) -> str:
        """`value` counts units of the `scale`-th decimal."""
        text = (str(abs(value)) + "0" * -scale).zfill(scale)
        cut = len(text) - max(scale, 0)
        fraction = text[cut:].rstrip("0").ljust(self.decimals, "0")
        return (("-" if value < 0 else self.plus) + text[:cut].lstrip("0").zfill(self.digits) +
                (fraction and self.point + fraction))


class Numeral(NamedTuple):
    text: str
    units: int  # of its last digit that is not 0
    scale: int
    style: Style  # the loosest that writes it

    @classmethod
    def of(cls, text: str) -> "Numeral":
        point = "," if "," in text else "."
        whole, _, fraction = text.lstrip("+-").partition(point)
        digits = (whole + fraction).rstrip("0")
        style = Style("+" * (text[0] == "+"), len(whole) if whole[0] == "0" else 1, point,
                      len(fraction) if fraction.endswith("0") else 0)
        return cls(text, int(digits or 0) * (-1 if text[0] == "-" else 1),
                   len(digits) - len(whole) if digits else -MOST_DIGITS, style)

    def value(self, scale: int) -> int | None:
        if self.scale > scale:
            return None
        value: int = self.units * 10 ** (scale - self.scale)
        return value if abs(value) < 10 ** MOST_DIGITS else None

    def is_written_by(self, style: Style) -> bool:
        return style.write(self.units, self.scale) == self.text


@dataclass(frozen=True)
class Reading:
    """Of a column's distinct cells. Each has a value for every scale, or none."""

    scales: list[int]
    patterns: list[str]
    values: list[list[int] | None]


def _usual_scale(numerals: list[tuple[Numeral, int]]) -> int:
    counts: Counter[int] = Counter()
    for numeral, count in numerals:
        counts[numeral.scale] += count
    return min(counts, key=lambda scale: sum(
        count * (DECIMAL_BITS * max(own, scale) + SPELLED_BITS * (own > scale))
        for own, count in counts.items()))


def _usual_style(numerals: list[tuple[Numeral, int]]) -> Style:
    tried = numerals[::1 + len(numerals) // TRIED_NUMERALS]
    traits = ([trait for trait, _ in Counter(each).most_common(3)]
              for each in zip(*(numeral.style for numeral, _ in numerals)))
    return max((Style(*each) for each in product(*traits)), key=lambda style: sum(
        count for numeral, count in tried if numeral.is_written_by(style)))


def _read_cell(parts: list[str], numerals: list[Numeral], scales: list[int], styles: list[Style]
               ) -> tuple[str, list[int] | None]:
    values, pattern = [], [parts[0]]
    for numeral, scale, style, after in zip(numerals, scales, styles, parts[2::2]):
        if (value := numeral.value(scale)) is None:
            return "".join(parts), None
        if not numeral.is_written_by(style):
            style = numeral.style
            pattern[-1] += "-" * (value == 0 and numeral.text[0] == "-")
        values.append(value)
        pattern += [str(style), after]
    return MARK.join(pattern), values


def read_cells(cells: Counter[str]) -> Reading:
    parted = [NUMERAL.split(cell) for cell in cells]
    lengths: Counter[int] = Counter()
    for parts, count in zip(parted, cells.values()):
        if 0 < len(parts) // 2 <= MOST_NUMERALS and max(map(len, parts[1::2])) <= 2 * MOST_DIGITS:
            lengths[len(parts)] += count
        else:
            parts[:] = ["".join(parts)]
    usual = max(lengths, key=lengths.__getitem__, default=0)
    numeral_of = cache(Numeral.of)
    found = [[*map(numeral_of, parts[1::2])] if len(parts) == usual else [] for parts in parted]
    places = [[(numerals[place], count) for numerals, count in zip(found, cells.values())
               if numerals] for place in range(usual // 2)]
    scales, styles = [*map(_usual_scale, places)], [*map(_usual_style, places)]
    read = [_read_cell(parts, numerals, scales, styles) if numerals else ("".join(parts), None)
            for parts, numerals in zip(parted, found)]
    return Reading(scales, [pattern for pattern, _ in read], [values for _, values in read])


@cache
def _style_of(text: str) -> Style:
    if not (found := STYLE.fullmatch(text)):
        raise ValueError("a pattern is malformed")
    return Style(found[1], int(found[2]), found[3], int(found[4]))


def write_cell(pattern: str, values: tuple[int, ...], scales: list[int]) -> str:
    parts = pattern.split(MARK)
    parts[1::2] = (_style_of(style).write(value, scale)
                   for style, value, scale in zip(parts[1::2], values, scales))
    return "".join(parts)
