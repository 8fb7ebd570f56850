# SPDX-License-Identifier: GPL-3.0-or-later
"""What to tell a user of side information that did not help."""

from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from .. import _native
from .._formats.files import open_input, size_of
from .readers import file_reader

UNRELATED = 0.4  # a crossover at which side information saves under 3%


def note_on_lengths(source_bytes: int, side_bytes: int) -> str | None:
    if side_bytes == source_bytes:
        return None
    rest = "is not used" if side_bytes > source_bytes else "of the source is decoded without it"
    return (f"The side information has {side_bytes} bytes and the source {source_bytes}: "
            f"the rest {rest}.")


@dataclass(frozen=True)
class SideReport:
    """Of files that were compared bit by bit, or else empty."""

    crossover: float | None = None
    shift: int = 0  # in bytes; positive if the side information is ahead
    lengths: str | None = None  # a note on them

    @classmethod
    def of(cls, file: BinaryIO, side: Path) -> "SideReport":
        try:
            with open_input(side) as held:
                crossover, shift = _native.measure_likeness(file_reader(file), size_of(file),
                                                            file_reader(held))
                return cls(crossover, shift, note_on_lengths(size_of(file), size_of(held)))
        except (OSError, ValueError):
            return cls()

    def notes(self, has_helped: bool) -> list[str]:
        is_useless = not has_helped or (self.crossover or 0) > UNRELATED
        return [*filter(None, [self.lengths]), *["The side information did not help."] * is_useless,
                *[f"The files look shifted against each other, by about {abs(self.shift)} bytes. "
                  "Side information helps only where it lines up."] * bool(self.shift)]
