"""Draws EXIT charts: curves for one stream, and surfaces for each of two."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def _staircase(trajectory: NDArray[Any]) -> NDArray[Any]:
    """Rows of: half 1's output, what came from the other stream, half 0's output."""
    corners = [(0.0, 0.0, 0.0)]
    for other, inner, outer, _ in trajectory:
        before, _, inner_before = corners[-1]
        corners += [(before, other, inner_before), (before, other, inner), (outer, other, inner)]
    return np.array(corners).T


def _draw_curves(axes: Any, chart: dict[str, Any]) -> None:
    bits, (inner, outer) = chart["symbol_bits"], chart["halves"]
    prior, extrinsic = bits * chart["prior"], bits * chart["extrinsic"][0, :, 0]
    across, _, up = bits * _staircase(chart["trajectory"][0])
    axes.plot(prior, extrinsic[0], label=inner)
    axes.plot(extrinsic[1], prior, label=outer)
    axes.plot(across, up, "k", linewidth=0.7, label="Measured trajectory")
    axes.set(xlabel=f"Out of: {outer} (bits)", ylabel=f"Out of: {inner} (bits)", xlim=(0, bits),
             ylim=(0, bits), aspect="equal")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right", fontsize=8)


def _draw_surfaces(axes: Any, chart: dict[str, Any], stream: int) -> None:
    bits, (inner, outer) = chart["symbol_bits"], chart["halves"]
    prior, other = np.meshgrid(bits * chart["prior"], chart["from_other_stream"])
    extrinsic = bits * chart["extrinsic"][stream]
    for half, (across, up) in enumerate([(prior, extrinsic[0]), (extrinsic[1], prior)]):
        axes.plot_wireframe(across, other, up, color=f"C{half}", linewidth=0.6,
                            label=chart["halves"][half])
    across, deep, up = _staircase(chart["trajectory"][stream])
    axes.plot(bits * across, deep, bits * up, "k", linewidth=1.2, label="Measured trajectory")
    axes.set(xlim=(0, bits), ylim=(0, 1), zlim=(0, bits))
    axes.set_xlabel(f"Out of: {outer}", fontsize=8)
    axes.set_ylabel("From the other stream", fontsize=8)
    axes.set_zlabel(f"Out of: {inner}", fontsize=8)
    axes.tick_params(labelsize=7)
    axes.view_init(18, -68)
    axes.legend(loc="upper left", fontsize=8)


def draw_chart(figure: Any, place: Any, chart: dict[str, Any], stream: int = 0) -> Any:
    """Adds axes at `place` in a grid."""
    if len(chart["extrinsic"]) == 1:
        _draw_curves(axes := figure.add_subplot(place), chart)
    else:
        _draw_surfaces(axes := figure.add_subplot(place, projection="3d"), chart, stream)
    return axes
