# SPDX-License-Identifier: GPL-3.0-or-later
"""Tervo, Matsumoto and Lu's paper. Its SNRs are Eso/N0 on AWGN, where the decoder converges."""

from collections.abc import Iterator
from typing import Any

from ... import _native
from ..._workbench.exit_chart import exit_chart
from ..._workbench.exit_drawing import draw_chart
from ..._workbench.limits import slepian_wolf
from .lab import Curve, Lab, Table, gain

TITLE = ("Distributed Joint Source-Channel Coding for Correlated Sources Using Non-systematic "
         "Repeat-Accumulate Based Codes")

PRINTED = {"1/3": {0.2: -0.7, 0.1: -1.4, 0.05: -1.9, 0.025: -2.1, 0.01: -2.5},
           "0.475": {0.2: -0.4, 0.1: -1.2, 0.05: -1.8, 0.025: -2.2, 0.01: -2.2}}
PRINTED_SUM_RATES = {0.2: 1.85, 0.1: 1.59, 0.05: 1.46, 0.025: 1.41}
COMPRESSION_SNR_DB = 10
# Past the waterfall, and above the floor that nodes of degree 2 leave.
CONVERGED = ("ber", 1e-3)


def _frame_bits(lab: Lab) -> int | None:
    return lab.effort(40_000, None)


def _compression_row(lab: Lab, pe: float) -> list[Any]:
    code = _native.ra_code("compression", pe)
    point = lab.point("ra", COMPRESSION_SNR_DB, lab.effort(2, 8), rate="compression", pe=pe,
                      snr_unit="eso")
    return [pe, PRINTED_SUM_RATES[pe], round(2 * code.frame_symbols() / code.frame_bits(), 2),
            f"{point['ber']:.0e}" if point["ber"] else 0, round(slepian_wolf(pe)["joint"], 2)]


def _draw_gaps(axes: Any, curves: dict[tuple[str, float], Curve]) -> None:
    for index, (rate, printed) in enumerate(PRINTED.items()):
        ours = [curves[rate, pe] for pe in printed]
        axes.plot(list(printed), [gain(curve.threshold_db, curve.limit_db) for curve in ours],
                  f"C{index}o-", label=f"Rate {rate}, ours")
        axes.plot(list(printed), [gain(*pair) for pair in zip(
            printed.values(), (curve.limit_db for curve in ours))], f"C{index}x--", label="Printed")
    axes.set(xlabel="Crossover", ylabel="Gap to BPSK's limit (dB)", ylim=(0, None))
    axes.set_title("Fig. 8", fontsize=10)
    axes.grid(alpha=0.3)
    axes.legend(fontsize=8)


def tables(lab: Lab) -> Iterator[Table]:
    curves = {(rate, pe): lab.curve("ra", CONVERGED, (printed - 0.7, printed + 0.7),
                                    2, drawn=False, rate=rate, pe=pe, snr_unit="eso",
                                    frame_bits=_frame_bits(lab))
              for rate, row in PRINTED.items() for pe, printed in row.items()}
    yield Table("Table 1 (b) and (c): Eso/N0 (dB) at which decoding converges",
                ["Rate", "Crossover", "Printed", "Ours", "Limit"],
                [[rate, pe, PRINTED[rate][pe], curve.threshold_db, curve.limit_db]
                 for (rate, pe), curve in curves.items()])
    yield Table("Tables 1 (a) and 2: the sum of the two rates, for compression",
                ["Crossover", "Printed", "Ours", "Our BER at 10 dB", "Limit"],
                [_compression_row(lab, pe) for pe in PRINTED_SUM_RATES])

    with lab.figure("repeat-accumulate", 11, 9.5) as figure:
        grid = figure.add_gridspec(2, 2)
        _draw_gaps(figure.add_subplot(grid[1]), curves)
        for place, number, rate, snr_db in ((0, 7, "compression", COMPRESSION_SNR_DB),
                                            (2, 9, "1/3", -1.1), (3, 10, "0.475", -0.9)):
            chart = exit_chart(snr_db, "ra", rate=rate, snr_unit="eso", frame_bits=_frame_bits(lab))
            draw_chart(figure, grid[place], chart).set_title(
                f"Fig. {number}: rate {rate}, crossover 0.1, Eso/N0 {snr_db} dB", fontsize=10)
