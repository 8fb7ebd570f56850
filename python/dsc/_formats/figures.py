# SPDX-License-Identifier: GPL-3.0-or-later
"""Figure files."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .files import printable
from .outputs import atomic_output, check_writable

FORMATS = ("png", "svg", "pdf")


def check_figure(path: Path) -> str:
    """Gives its format."""
    kind = path.suffix.lower().lstrip(".")
    if kind not in FORMATS:
        raise ValueError(f"cannot write {path}: a figure's name ends in .png, .svg or .pdf")
    check_writable(path)
    return kind


@contextmanager
def figure_file(path: Path, width: float, height: float) -> Iterator[Any]:
    """A Matplotlib figure that is saved on leaving. A bad path is refused on entering."""
    from matplotlib import rc_context  # slow to import, and most commands draw nothing
    from matplotlib.figure import Figure

    kind = check_figure(path)
    figure = Figure(figsize=(width, height), dpi=100, layout="constrained")
    yield figure
    # Text stays text, and journals refuse PDFs with Type 3 fonts.
    with atomic_output(path) as file, rc_context({"svg.fonttype": "none", "pdf.fonttype": 42}):
        figure.savefig(file, format=kind)


def plain(text: str) -> str:
    """Users' text, so that Matplotlib draws it as typed."""
    return printable(text).replace("$", r"\$")
