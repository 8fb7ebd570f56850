# SPDX-License-Identifier: GPL-3.0-or-later
"""The throughput in Fig. 10 of Aljohani, Ng and Hanzo's paper, on symbols and through the modem."""

from argparse import ArgumentParser
from collections.abc import Iterator
from typing import Any

from ..._link.simulated import Air
from ..._workbench import means
from ..._workbench.limits import capacity, slepian_wolf
from .. import throughput
from .lab import Lab, Table

TITLE = "Adaptive DSTTCM through the modem"

# The label and the style of each curve.
CURVES = [("On symbols: true gains, forward only", "C0s--"),
          ("Through the modem, for each symbol sent either way", "C1o-"),
          ("Through the modem, with silence counted too", "C2^-")]


def _measure(lab: Lab, *route: str) -> list[dict[str, Any]]:
    parser = ArgumentParser()
    throughput.add_arguments(parser)
    return list(throughput.measure(parser.parse_args(["--policy", "paper", *route, *lab.effort(
        ["--frames", "50", "--seeds", "3", "--snr=2:22:10"],
        ["--frames", "250", "--seeds", "6", "--snr=-2:22:4"])])))


def _with_silence(point: dict[str, Any]) -> dict[str, Any]:
    """The curve on symbols counts the time in which nothing is sent, so this is its like."""
    symbol_rate = Air.sample_rate / Air.sps
    return {**point, **means.summary(
        "throughput", [each / symbol_rate for each in point["bits_per_second_runs"]])}


def _limit(point: dict[str, Any]) -> float:
    return float(capacity(point["snr_db"]) /
                 slepian_wolf((1 - point["rho"]) / 2)["source_given_side"])


def _draw(figure: Any, curves: list[list[dict[str, Any]]]) -> None:
    correlations = dict.fromkeys(point["rho"] for point in curves[0])
    for axes, rho in zip(figure.subplots(2, 2, sharex=True, sharey=True).flat, correlations):
        for curve, (label, style) in zip(curves, CURVES):
            points = [point for point in curve if point["rho"] == rho]
            snrs = [point["snr_db"] for point in points]
            means.draw_means(axes, snrs, points, "throughput", style, label=label, markersize=4)
        axes.plot(snrs, [*map(_limit, points)], "k:", label="Slepian-Wolf and Shannon limit")
        axes.set(title=f"ρ = {rho:g}", xlabel="Mean Es/N0 (dB)", ylabel="Source bits per symbol",
                 ylim=(0, 6))
        axes.label_outer()
        axes.grid(alpha=0.3)
    axes.legend(loc="upper left", fontsize=9, framealpha=1)
    figure.suptitle("The paper's policy on slow Rayleigh fading: means of "
                    f"{len(points[0]['throughput_runs'])} seeds, with 95% intervals", fontsize=10)


def tables(lab: Lab) -> Iterator[Table]:
    on_symbols = _measure(lab, "--patience", "20000")
    modem = _measure(lab, "--modem", "--timeout", "30")
    curves = [on_symbols, modem, [*map(_with_silence, modem)]]
    with lab.figure("dsttcm-modem", 10, 7) as figure:
        _draw(figure, curves)
    yield Table("Fig. 10: source bits per symbol, with 95% intervals",
                ["ρ", "Es/N0 (dB)", "Limit", "On symbols", "Through the modem", "With silence",
                 "Overhead", "Repeats for each frame", "Failed runs"],
                [[at["rho"], at["snr_db"], round(_limit(at), 2),
                  *(means.as_text(curve[index], "throughput", 2) for curve in curves),
                  f"{at['shares']['overhead']:.0%}",
                  round(at["retransmissions"] / max(at["frames"], 1), 2), at["failures"]]
                 for index, at in enumerate(modem)])
