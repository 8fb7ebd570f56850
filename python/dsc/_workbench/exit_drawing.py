# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws EXIT charts: curves for one stream, and surfaces for each of two."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# Half 1's output, what came from the other stream, and half 0's output.
Places = tuple[NDArray[Any], NDArray[Any], NDArray[Any]]


def _staircase(chart: dict[str, Any], stream: int) -> Places:
    corners = [(0.0, 0.0, 0.0)]
    for other, inner, outer in zip(*(chart["trajectory"][name][stream]
                                     for name in ("from_other_stream", "inner", "outer"))):
        before, _, inner_before = corners[-1]
        corners += [(before, other, inner_before), (before, other, inner), (outer, other, inner)]
    across, deep, up = np.array(corners).T
    return chart["symbol_bits"] * across, deep, chart["symbol_bits"] * up


def _surfaces(chart: dict[str, Any], stream: int) -> list[Places]:
    curves, bits = chart["curves"], chart["symbol_bits"]
    prior, inner, outer = (bits * curves[name][stream] for name in ("prior", "inner", "outer"))
    other = curves["from_other_stream"][stream]
    # The least prior above none is what half 1 gives when it is told nothing.
    return [(prior, other, inner),
            (np.c_[prior[:, 1], outer], np.c_[other[:, 0], other], np.c_[0 * inner[:, 0], inner])]


def _draw_curves(axes: Any, chart: dict[str, Any]) -> None:
    bits, (inner, outer) = chart["symbol_bits"], chart["halves"]
    for name, (across, _, up) in zip(chart["halves"], _surfaces(chart, 0)):
        axes.plot(across[0], up[0], label=name)
    across, _, up = _staircase(chart, 0)
    axes.plot(across, up, "k", linewidth=0.7, label="Measured trajectory")
    axes.set(xlabel=f"Out of: {outer} (bits)", ylabel=f"Out of: {inner} (bits)", xlim=(0, bits),
             ylim=(0, bits), aspect="equal")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left", fontsize=8)


def _draw_surfaces(axes: Any, chart: dict[str, Any], stream: int) -> None:
    bits, (inner, outer) = chart["symbol_bits"], chart["halves"]
    for half, places in enumerate(_surfaces(chart, stream)):
        axes.plot_wireframe(*places, color=f"C{half}", linewidth=0.6, label=chart["halves"][half])
    axes.plot(*_staircase(chart, stream), "k", linewidth=1.2, label="Measured trajectory")
    axes.set(xlim=(0, bits), ylim=(0, 1), zlim=(0, bits))
    axes.set_xlabel(f"Out of: {outer}", fontsize=8)
    axes.set_ylabel("From the other stream", fontsize=8)
    axes.set_zlabel(f"Out of: {inner}", fontsize=8)
    axes.tick_params(labelsize=7)
    axes.set_box_aspect(None, zoom=0.9)
    axes.view_init(18, -68)
    axes.legend(loc="upper left", fontsize=8)


def draw_chart(figure: Any, place: Any, chart: dict[str, Any], stream: int = 0) -> Any:
    """Adds axes at `place` in a grid."""
    if len(chart["curves"]["prior"]) == 1:
        _draw_curves(axes := figure.add_subplot(place), chart)
    else:
        _draw_surfaces(axes := figure.add_subplot(place, projection="3d"), chart, stream)
    return axes
