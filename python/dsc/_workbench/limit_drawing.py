# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws capacity curves and Slepian-Wolf regions."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from .limits import capacity


def draw_capacities(axes: Any, modulations: Iterable[str], channel: str, k_factor: float = 4,
                    ends: tuple[float, float] = (-10, 25)) -> None:
    snrs = np.linspace(*ends, 100)
    for modulation in modulations:
        gaussian = modulation == "gaussian"
        axes.plot(snrs, capacity(snrs, modulation, channel, k_factor), "k--" if gaussian else "-",
                  label="Gaussian" if gaussian else modulation.upper())
    axes.set(xlabel="Es/N0 (dB)", ylabel="Capacity (bits for each symbol)", xlim=ends,
             ylim=(0, None))
    axes.grid(alpha=0.3)
    axes.legend(fontsize=8)


def draw_region(axes: Any, rates: dict[str, float], top: float, label: str, colour: str) -> None:
    """All that lies above and to the right of the line can be decoded."""
    across = [rates["source_given_side"], rates["source_given_side"], rates["source"], top]
    up = [top, rates["side"], rates["side_given_source"], rates["side_given_source"]]
    axes.plot(across, up, color=colour, label=label)
    axes.fill([*across, top], [*up, top], color=colour, alpha=0.06)
    axes.set(xlabel="Rate of the source (bits)", ylabel="Rate of the side information (bits)",
             xlim=(0, top), ylim=(0, top), aspect="equal")
    axes.grid(visible=True, alpha=0.3)
    axes.legend(fontsize=8, loc="lower left")
