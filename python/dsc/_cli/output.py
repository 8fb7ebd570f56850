# SPDX-License-Identifier: GPL-3.0-or-later
"""What commands print and draw."""

import json
import sys
from collections.abc import Iterable, Mapping
from typing import Any

from .._link.side_report import note_on_lengths

JSON_VERSION = 1


def print_json(command: str, result: Mapping[str, object]) -> None:
    print(json.dumps({"format": f"gr-dsc {command}", "version": JSON_VERSION, **result}))


def warn_of_lengths(source_bytes: int, side_bytes: int) -> None:
    if note := note_on_lengths(source_bytes, side_bytes):
        print(note, file=sys.stderr)


def runs(numbers: Iterable[int]) -> str:
    """Rising numbers, as "3, 7-9"."""
    spans: list[list[int]] = []
    for value in numbers:
        if spans and value == spans[-1][1] + 1:
            spans[-1][1] = value
        else:
            spans.append([value, value])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in spans)


def show_picture(axes: Any, picture: Any, title: str, white: int = 255) -> None:
    axes.imshow(picture, cmap="gray", vmin=0, vmax=white, interpolation="nearest")
    axes.set_title(title, fontsize=11)
    axes.set_axis_off()
