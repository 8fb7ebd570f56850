# SPDX-License-Identifier: GPL-3.0-or-later
"""Izhar, Aljohani, Ng and Hanzo's paper. Its SNRs are Eso/N0 on Rayleigh, for an SER of 1e-4."""

import math
from collections.abc import Iterator
from typing import Any

from ..._workbench.exit_chart import exit_chart
from ..._workbench.exit_drawing import draw_chart
from ..._workbench.limit_drawing import draw_capacities, draw_region
from ..._workbench.limits import capacity, limit_snr, slepian_wolf
from .lab import Curve, Lab, Table, decibels, draw_panel

TITLE = ("Distributed Joint Source Coding and Trellis Coded Modulation for Symbol-Based Markov "
         "Sources")

# Bits in a symbol, and the correlations in space and time: the printed limit and result.
Source = tuple[int, float, float]
PRINTED: dict[Source, tuple[float, float]] = {
    (2, 0.4, 0): (3.32, 5.6), (2, 0.6, 0): (0.96, 4.2), (2, 0.8, 0): (-2.81, 1.51),
    (2, 0.8, 0.4): (-3.69, -0.08), (2, 0.8, 0.6): (-4.86, -1.84), (2, 0.8, 0.8): (-7.09, -5.65),
    (1, 0.8, 0): (-3.48, -1.09), (1, 0.8, 0.8): (-6.73, -6.38),
    (3, 0.8, 0): (-2.54, 1.87), (3, 0.8, 0.8): (-7.56, -6.71),
}
# Conventional TTCM. The first and last are Table III's results plus their gains.
PRINTED_TTCM = {1: 2.95, 2: 6.47, 3: 8.57}
MODULATIONS = {1: "qpsk", 2: "8psk", 3: "16qam"}


def _rates(source: Source) -> dict[str, float]:
    bits, rho_space, rho_time = source
    return slepian_wolf((1 - rho_space) / 2, bits, rho_time)


def _curve(lab: Lab, source: Source, paper: bool) -> Curve:
    bits, rho_space, rho_time = source
    printed = PRINTED[source][1]
    return lab.curve("utcm", ("ser", 1e-4), (printed - 3, printed + 1), lab.effort(16, 150),
                     drawn=paper, bits=bits, rho_space=rho_space, rho_time=rho_time, paper=paper,
                     frame_bits=10000 * bits, snr_unit="eso")


def _ttcm(lab: Lab, bits: int) -> Curve:
    """Its errors are counted in bits: a wrong symbol is taken to be any of the others."""
    return lab.curve("dsttcm", ("ber", 0.5e-4 * 2**bits / (2**bits - 1)), (0, 12),
                     lab.effort(20, 500), mode=bits, unpunctured=True, pe=0.5,
                     frame_bits=10000 * bits, snr_unit="eso")


def _row(lab: Lab, source: Source, curve: Curve) -> list[Any]:
    rates, bits = _rates(source), source[0]
    bound = limit_snr(rates["paper_bound"], MODULATIONS[bits], "rayleigh") - 10 * math.log10(bits)
    return [*source, PRINTED[source][1], curve.threshold_db,
            _curve(lab, source, False).threshold_db, PRINTED[source][0], decibels(bound),
            curve.limit_db, rates["paper_bound"], rates["source_given_side"]]


def _draw_regions(axes: Any, curves: dict[Source, Curve]) -> None:
    shown = sorted(source for source in curves if source[1:] in ((0.8, 0), (0.8, 0.8)))
    for index, source in enumerate(shown):
        bits, curve = source[0], curves[source]
        draw_region(axes, _rates(source), 3.3, f"{bits}-bit, {source[2]:g} in time", f"C{index}")
        if curve.threshold_db is not None:
            es_db = curve.threshold_db + 10 * math.log10(bits)
            axes.plot(capacity(es_db, MODULATIONS[bits], "rayleigh"), bits, f"C{index}o")
    axes.legend(fontsize=8, frameon=False, loc="upper center", bbox_to_anchor=(0.5, -0.14), ncol=2)
    axes.set_title("Fig. 9: bounds, and the capacity that we use", fontsize=10)


def _draw(lab: Lab, figure: Any, curves: dict[Source, Curve]) -> None:
    grid = figure.add_gridspec(2, 3)
    draw_capacities(axes := figure.add_subplot(grid[0]), MODULATIONS.values(), "rayleigh")
    axes.set_title("Fig. 3", fontsize=10)
    for place, (rho_time, snr_db) in enumerate([(0, 2), (0.8, -6)], 1):
        chart = exit_chart(snr_db, "utcm", rho_time=rho_time, snr_unit="eso")
        draw_chart(figure, grid[place], chart).set_title(
            f"After Figs. 5 and 6: {rho_time:g} in time, Eso/N0 {snr_db} dB", fontsize=10)
    for place, title, sizes in ((3, "Fig. 7", (2,)), (4, "Fig. 8", (1, 3))):
        draw_panel(figure.add_subplot(grid[place]), title,
                   {f"{bits}-bit, {space:g} and {time:g}": curve
                    for (bits, space, time), curve in curves.items() if bits in sizes}, "ser")
    _draw_regions(figure.add_subplot(grid[5]), curves)


def tables(lab: Lab) -> Iterator[Table]:
    curves = {source: _curve(lab, source, True) for source in PRINTED}
    yield Table("Tables II and III: Eso/N0 (dB) for an SER of 1e-4",
                ["Bits", "ρ in space", "ρ in time", "Printed result", "Ours", "Ours, defaults",
                 "Printed limit", "The paper's bound", "True limit", "Bound (bits)",
                 "Entropy rate (bits)"],
                [_row(lab, source, curve) for source, curve in curves.items()])
    benchmarks = {bits: _ttcm(lab, bits) for bits in PRINTED_TTCM}
    yield Table("Their benchmark, TTCM without side information: Eso/N0 (dB)",
                ["Bits", "Printed", "Ours", "Limit"],
                [[bits, PRINTED_TTCM[bits], curve.threshold_db, curve.limit_db]
                 for bits, curve in benchmarks.items()])
    with lab.figure("utcm", 14, 9.6) as figure:
        _draw(lab, figure, curves)
