# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws where several senders came in the Slepian-Wolf region, and each one's airtime."""

from typing import Any

import numpy as np

from .._formats.figures import plain
from .._workbench.limit_drawing import draw_region
from .._workbench.limits import capacity
from .access_point_report import Share

MEGA = 1e6


def _draw_region(axes: Any, shares: list[Share], snrs_db: list[float], rest_bits: float) -> None:
    """Sender 1 against the rest. The entropies are those that the receiver's model found."""
    assert shares[0].alone
    first_bits = shares[0].alone["model_bits"]
    joint_bits = min(sum(share.report.progress["model_bits"] for share in shares),
                     first_bits + rest_bits)
    symbols = np.array([share.report.progress["air_symbols"] for share in shares])
    carried = symbols * capacity(snrs_db, channel="awgn") / MEGA
    reached = carried[0], sum(carried[1:])
    rates = {"source": first_bits, "side": rest_bits, "source_given_side": joint_bits - rest_bits,
             "side_given_source": joint_bits - first_bits}
    axes.plot(*reached, "o", color="C1", label="Reached: airtime times capacity")
    axes.plot(first_bits / MEGA, rest_bits / MEGA, "s", color="grey",
              label="Limit if neither helps the other")
    draw_region(axes, {key: bits / MEGA for key, bits in rates.items()},
                1.3 * max(*reached, first_bits / MEGA, rest_bits / MEGA),
                "Limit, by the receiver's model", "C0")
    rest = "Sender 2" if len(shares) == 2 else f"Senders 2 to {len(shares)}"
    axes.set(xlabel="Sender 1 (Mbit)", ylabel=f"{rest} (Mbit)", title="Slepian-Wolf region")
    axes.legend(fontsize=8, loc="lower left")


def _draw_airtimes(axes: Any, shares: list[Share], snrs_db: list[float]) -> None:
    places = np.arange(len(shares))
    together = [share.report.progress["air_symbols"] for share in shares]
    for offset, label, colour, symbols in (
            (-0.2, "Together", "C1", together),
            (0.2, "Alone", "grey", [share.alone_symbols for share in shares])):
        axes.barh(places + offset, np.array(symbols) / 1e3, 0.4, color=colour, label=label)
    axes.set_yticks(places, [f"{share.address}: {plain(share.report.name or '')[:24]}, {snr:g} dB"
                             for share, snr in zip(shares, snrs_db)], fontsize=8)
    axes.invert_yaxis()
    axes.set(xlabel="Thousands of symbols, in both directions", title="Airtime")
    axes.legend(fontsize=8)


def draw(figure: Any, shares: list[Share], snrs_db: list[float], rest_bits: float) -> None:
    """`rest_bits` is the joint entropy of all but the first."""
    region, airtimes = figure.subplots(1, 2)
    _draw_region(region, shares, snrs_db, rest_bits)
    _draw_airtimes(airtimes, shares, snrs_db)
