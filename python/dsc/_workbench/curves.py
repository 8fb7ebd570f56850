# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws error rates against SNR, with their confidence intervals and limits."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._formats.figures import plain
from .counts import ITEMS_OF_RATE
from .experiment import ON_AIR, UNITS
from .result import Document

RATE_NAMES = {"ber": "Bit error rate", "ser": "Symbol error rate", "fer": "Frame error rate"}
MARKERS = "osD^PXh*"
# A legend that is wider than its axes would squeeze them.
LEGEND_LETTERS = 56


def labels_of(documents: Sequence[Document]) -> list[str]:
    """Each code's name, and the settings in which it differs from another that has them."""
    def differs(name: str, value: Any) -> bool:
        return name not in ("scheme", "mode", "unpunctured", "modulation", *ON_AIR) and any(
            other["settings"].get(name, value) != value for other in documents)

    def label(document: Document) -> str:
        settings = [f"{name} {value}" for name, value in document["settings"].items()
                    if differs(name, value)]
        radio = document["settings"].get("radio")
        way = [f"through {radio}"] if radio else ["simulated"] * any(
            "radio" in other["settings"] for other in documents)
        return ", ".join([document["code"], *settings, *way])

    return [label(document) for document in documents]


def _draw_curve(axes: Any, document: Document, rate: str, index: int, floor: float) -> Any:
    colour = f"C{index % 10}"
    snr, value, low, high = (np.array([point[key] for point in document["points"]], float)
                             for key in ("snr_db", rate, f"{rate}_low", f"{rate}_high"))
    seen = value > 0
    (line,) = axes.plot(snr[seen], value[seen], color=colour, markersize=4,
                        marker=MARKERS[index % len(MARKERS)])
    axes.vlines(snr[seen], low[seen], high[seen], color=colour, alpha=0.35)
    axes.plot(snr[~seen], np.full((~seen).sum(), floor), "v", color=colour, fillstyle="none",
              markersize=5, clip_on=False, in_layout=False)
    for last in np.flatnonzero(seen[:-1] & ~seen[1:]):
        axes.plot(snr[last:last + 2], [value[last], floor], "--", color=colour, linewidth=0.7)
    if document["limit_db"] is not None:
        axes.axvline(document["limit_db"], color=colour, linestyle=":", linewidth=1.2)
    if document["outage_db"] is not None and rate == "fer" and len(snr):
        grid = np.linspace(snr[0], snr[-1], 100)
        axes.plot(grid, -np.expm1(-10 ** ((document["outage_db"] - grid) / 10)), ":", color=colour)
    return line


def draw_curves(axes: Any, documents: Sequence[Document], labels: Sequence[str], rate: str,
                legend: bool = True) -> None:
    from matplotlib.lines import Line2D

    units = {UNITS[document["settings"]["snr_unit"]] for document in documents}
    if len(units) > 1:
        raise ValueError("the results measure SNR in different units, so they cannot share a plot")
    axes.set(yscale="log", xlabel=f"{units.pop()} (dB)", ylabel=RATE_NAMES[rate])
    points = [point for document in documents for point in document["points"]]
    one_error = 1 / max((point[ITEMS_OF_RATE[rate]] for point in points), default=1)
    floor = min((point[rate] or one_error for point in points), default=0.1) / 3
    lines = [_draw_curve(axes, document, rate, index, floor)
             for index, document in enumerate(documents)]
    names = ["\n".join(map(plain, textwrap.wrap(label, LEGEND_LETTERS))) for label in labels]
    if any(document["limit_db"] is not None or (rate == "fer" and document["outage_db"] is not None)
           for document in documents):
        lines.append(Line2D([], [], color="grey", linestyle=":"))
        names.append("Limit")
    if any(point[rate] == 0 for point in points):
        lines.append(Line2D([], [], color="grey", linestyle="", marker="v", fillstyle="none"))
        names.append("No errors")
    axes.set_ylim(floor, 1.5)
    axes.grid(alpha=0.3)
    if legend:
        drawn = axes.legend(lines, ["-"] * len(lines), fontsize=8, frameon=False,
                            loc="upper center", bbox_to_anchor=(0.5, -0.14),
                            ncol=max(1, LEGEND_LETTERS // (max(map(len, names)) + 7)),
                            columnspacing=1)
        # Set afterwards, since a legend drops labels that begin with an underscore.
        for text, name in zip(drawn.get_texts(), names):
            text.set_text(name)


def draw_results(figure: Any, documents: Sequence[Document], labels: Sequence[str] | None,
                 rates: Sequence[str] | None) -> None:
    labels = labels or labels_of(documents)
    if len(labels) != len(documents):
        raise ValueError(f"there are {len(documents)} results but {len(labels)} labels")
    symbols = all(point["symbols"] < point["bits"] for document in documents
                  for point in document["points"])
    rates = rates or ["ser" if symbols else "ber", "fer"]
    if not set(rates) <= RATE_NAMES.keys():
        raise ValueError(f"rates must be among ber, ser and fer, not {rates}")
    figure.set_size_inches(1 + 4.8 * len(rates), 5)
    for index, rate in enumerate(rates):
        axes = figure.add_subplot(1, len(rates), index + 1)
        draw_curves(axes, documents, labels, rate, legend=index == 0)
