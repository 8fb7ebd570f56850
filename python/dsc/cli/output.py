"""What commands print and draw."""

import json
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .._files import atomic_output

JSON_VERSION = 1
FIGURE_FORMATS = ("png", "svg", "pdf")


def print_json(command: str, result: Mapping[str, object]) -> None:
    print(json.dumps({"format": f"gr-dsc {command}", "version": JSON_VERSION, **result}))


def warn_of_lengths(source_bytes: int, side_bytes: int) -> None:
    if side_bytes != source_bytes:
        rest = "is not used" if side_bytes > source_bytes else "of the source is decoded without it"
        print(f"The side information has {side_bytes} bytes and the source {source_bytes}: "
              f"the rest {rest}.", file=sys.stderr)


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


@contextmanager
def figure_file(path: Path, width: float, height: float, inputs: Iterable[Path] = ()
                ) -> Iterator[Any]:
    """A Matplotlib figure that is saved on leaving. A bad path is refused on entering."""
    from matplotlib.figure import Figure  # slow to import, and most commands draw nothing

    kind = path.suffix.lower().lstrip(".")
    if kind not in FIGURE_FORMATS:
        raise ValueError(f"cannot write {path}: a figure's name ends in .png, .svg or .pdf")
    with atomic_output(path, inputs) as file:
        figure = Figure(figsize=(width, height), dpi=100, layout="constrained")
        yield figure
        figure.savefig(file, format=kind)
