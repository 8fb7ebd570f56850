# SPDX-License-Identifier: GPL-3.0-or-later
"""Aljohani, Ng and Hanzo's paper. Its SNRs are Es/N0 on Rayleigh fading, for a BER of 1e-5."""

from argparse import ArgumentParser
from collections.abc import Iterator
from typing import Any

from ..._workbench.limit_drawing import draw_capacities, draw_region
from ..._workbench.limits import capacity, limit_snr, slepian_wolf
from .. import throughput
from .lab import Curve, Lab, Table, decibels, draw_panel, gain

TITLE = "TTCM-Aided Rate-Adaptive Distributed Source Coding for Rayleigh Fading Channels"

# For each crossover: the printed limit, result, and gain over TTCM without side information.
PRINTED = {0.07: (-4.0, -3.4, 7.3), 0.1: (-3.1, -2.3, 6.2), 0.2: (0, 0.9, 3), 0.3: (3.5, 5.2, -1.3)}
# What each count of iterations gains over half as many.
PRINTED_DOUBLINGS = {4: 1.5, 8: 0.5, 16: 0}
MODES = {1: "QPSK/BPSK", 2: "8PSK/QPSK", 3: "16QAM/8PSK", 4: "32QAM/16QAM"}


def _curve(lab: Lab, scheme: str = "dsttcm", ends: tuple[float, float] = (-5, 20), **settings: Any
           ) -> Curve:
    """DSTTCM keeps to the paper's eight iterations."""
    return lab.curve(scheme, ("ber", 1e-5), ends, lab.effort(100, 2000), rescue=scheme != "dsttcm",
                     **settings)


def _table_1(lab: Lab, curves: dict[float, Curve]) -> Table:
    rows = []
    for pe, (printed_limit, printed, _) in PRINTED.items():
        entropy = slepian_wolf(pe)["source_given_side"]
        qpsk_limit = limit_snr(entropy, "qpsk", "rayleigh")
        incremental = _curve(lab, "incremental", (qpsk_limit + 0.5, qpsk_limit + 3), pe=pe,
                             drawn=False)
        carried = float(capacity(printed, "bpsk", "rayleigh"))
        rows.append([pe, entropy, printed_limit, printed, carried, curves[pe].limit_db,
                     curves[pe].threshold_db, decibels(qpsk_limit), incremental.threshold_db])
    return Table("Table I: Es/N0 (dB) for a BER of 1e-5",
                 ["pe", "H(pe)", "Printed limit", "Printed result", "BPSK's capacity there",
                  "BPSK's limit", "Ours, DSTTCM", "QPSK's limit", "Ours, incremental"], rows)


def _draw_regions(axes: Any, curves: dict[float, Curve]) -> None:
    for index, (pe, curve) in enumerate(curves.items()):
        draw_region(axes, slepian_wolf(pe), 1.15, f"pe {pe:g}", f"C{index}")
        if curve.threshold_db is not None:
            axes.plot(capacity(curve.threshold_db, "bpsk", "rayleigh"), 1, f"C{index}o")
    axes.set_title("Fig. 7: bounds, and the capacity that we use", fontsize=10)


def _draw_adaptation(lab: Lab) -> None:
    parser = ArgumentParser()
    throughput.add_arguments(parser)
    arguments = parser.parse_args(["--policy", "paper", "--patience", "20000", *lab.effort(
        ["--frames", "30", "--snr=-2:22:4"], ["--frames", "500"])])
    with lab.figure("dsttcm-modes", 1, 1) as figure:
        throughput.draw(figure, list(throughput.measure(arguments)), arguments)


def tables(lab: Lab) -> Iterator[Table]:
    by_pe = {pe: _curve(lab, pe=pe) for pe in PRINTED}
    yield _table_1(lab, by_pe)

    plain = _curve(lab, pe=0.5, unpunctured=True)
    yield Table("Fig. 4: gain (dB) over TTCM without side information",
                ["pe", "Printed", "Ours", "Ours, unpunctured", "At BPSK's limit"],
                [[pe, printed, gain(plain.threshold_db, by_pe[pe].threshold_db),
                  gain(plain.threshold_db,
                       _curve(lab, pe=pe, unpunctured=True, drawn=False).threshold_db),
                  gain(plain.threshold_db, by_pe[pe].limit_db)]
                 for pe, (*_, printed) in PRINTED.items()])

    by_count = {count: _curve(lab, iterations=count) for count in (2, 4, 8, 12, 16)}
    yield Table("Fig. 6: what doubling the iterations gains (dB) at pe 0.1",
                ["Iterations", "Printed", "Ours", "Our Es/N0", "Limit"],
                [[count, printed,
                  gain(by_count[count // 2].threshold_db, by_count[count].threshold_db),
                  by_count[count].threshold_db, by_count[count].limit_db]
                 for count, printed in PRINTED_DOUBLINGS.items()])

    by_mode = {(pe, mode): _curve(lab, pe=pe, mode=mode, frame_bits=12000 * mode)
               for pe in (0.05, 0.1) for mode in MODES}
    yield Table("Fig. 8, which prints no figures: Es/N0 (dB) with 12,000 symbols",
                ["pe", "Mode", "Ours", "Limit"],
                [[pe, MODES[mode], curve.threshold_db, curve.limit_db]
                 for (pe, mode), curve in by_mode.items()])

    with lab.figure("dsttcm", 14, 9.6) as figure:
        panels = figure.subplots(2, 3).flat
        draw_panel(panels[0], "Fig. 4", {**{f"pe {pe:g}": curve for pe, curve in by_pe.items()},
                                         "TTCM, no side information": plain})
        draw_capacities(panels[1], ["bpsk", "qpsk", "gaussian"], "rayleigh", ends=(-8, 10))
        panels[1].plot([printed for _, printed, _ in PRINTED.values()],
                       [slepian_wolf(pe)["source_given_side"] for pe in PRINTED], "kx")
        panels[1].set_title("Fig. 5, with Table I's results as crosses", fontsize=10)
        draw_panel(panels[2], "Fig. 6",
                   {f"{count} iterations": curve for count, curve in by_count.items()})
        _draw_regions(panels[3], by_pe)
        for axes, pe in zip(panels[4:], (0.05, 0.1)):
            draw_panel(axes, f"Fig. 8, pe {pe:g}",
                       {name: by_mode[pe, mode] for mode, name in MODES.items()})
    _draw_adaptation(lab)
