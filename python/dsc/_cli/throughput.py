# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure adaptive DSTTCM's throughput and its use of each mode against SNR."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import product
from pathlib import Path
from typing import Any

from .. import _native
from .._formats.figures import figure_file
from .._formats.thresholds import MODES, mode_name
from . import SUCCESS, adaptation, options, output
from .parallel import in_parallel

SHARES = ["no transmission"] + [mode_name(*mode) for mode in MODES]
COLOURS = ["#d9d9d9", "#c6dbef", "#9ecae1", "#6baed6", "#3182bd",
           "#fdd0a2", "#fdae6b", "#fd8d3c", "#e6550d"]


def _correlations(text: str) -> list[float]:
    return [options.number(0, 1)(item) for item in text.split(",")]


def _from_crossovers(text: str) -> list[float]:
    return [round(1 - 2 * options.number(0, 0.5)(item), 12) for item in text.split(",")]


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--snr", type=options.snr_list, default="-6:22:2", metavar="LIST",
                        help="mean Es/N0 in dB (default: -6:22:2)")
    parser.add_argument("--rho", type=_correlations, default="0.8,0.6,0.4,0.2", metavar="LIST",
                        help="correlations, 1 - 2 pe (default: 0.8,0.6,0.4,0.2)")
    parser.add_argument("--crossover", dest="rho", type=_from_crossovers, default=SUPPRESS,
                        metavar="LIST", help="the same as crossover probabilities")
    parser.add_argument("--frames", type=options.integer(1, 10**6), default=300, metavar="N",
                        help="at each point (default: 300)")
    parser.add_argument("--oracle", action="store_true",
                        help="also run a sender that knows each frame's best mode")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw a .png, .svg or .pdf")
    options.add_frame_bits(parser)
    adaptation.add_feedback(adaptation.add_policy(parser))
    options.add_channel(parser, "doppler", doppler=3e-6)
    options.add_decoder(parser)
    options.add_jobs(parser)
    options.add_json(parser)


def _measure(rho: float, snr_db: float, link: dict[str, Any], arguments: Namespace
             ) -> dict[str, Any]:
    channel = _native.channel_settings(**options.channel_from(arguments, snr_db))

    def simulate(oracle: bool) -> tuple[Any, float]:
        tally = _native.simulate_link(channel, (1 - rho) / 2, arguments.frames, oracle,
                                      scheme="dsttcm", modulation=None, **link,
                                      fixed_point=arguments.fixed_point)
        return tally, tally.frames_delivered * arguments.frame_bits / sum(tally.symbols)

    tally, throughput = simulate(oracle=False)
    return {
        "rho": rho,
        "snr_db": snr_db,
        "throughput": throughput,
        "oracle": simulate(oracle=True)[1] if arguments.oracle else None,
        "frames": tally.frames_delivered,
        "retransmissions": tally.retransmissions,
        "undetected_errors": tally.undetected_errors,
        "shares": {name: part / sum(tally.symbols) for name, part in zip(SHARES, tally.symbols)},
    }


def _draw_panel(axes: Any, points: list[Any]) -> list[Any]:
    snr = [point["snr_db"] for point in points]
    drawn = axes.stackplot(snr, [[point["shares"][name] for point in points] for name in SHARES],
                           colors=COLOURS, labels=SHARES)
    axes.set(title=f"ρ = {points[0]['rho']:g}", xlabel="Mean Es/N0 (dB)", ylim=(0, 1),
             ylabel="Share of airtime")
    axes.margins(x=0)
    rates = axes.twinx()
    rates.set(ylabel="Source bits per symbol", ylim=(0, 4))
    for key, style in (("throughput", "k.-"), ("oracle", "k:")):
        if points[0][key] is not None:
            drawn += rates.plot(snr, [point[key] for point in points], style, label=key)
    return list(drawn)


def _title(arguments: Namespace) -> str:
    return (f"Policy {arguments.policy}, {options.describe_channel(arguments)}; "
            "the receiver is given the true gains")


def draw(figure: Any, points: list[Any], arguments: Namespace) -> None:
    correlations = list(dict.fromkeys(point["rho"] for point in points))
    columns = min(2, len(correlations))
    rows = -(-len(correlations) // columns)
    figure.set_size_inches(5 * columns + 1.8, 3.4 * rows + 0.4)
    figure.get_layout_engine().set(rect=(0, 0, 1 - 1.8 / figure.get_figwidth(), 1))
    for index, rho in enumerate(correlations):
        panel = sorted((point for point in points if point["rho"] == rho),
                       key=lambda point: float(point["snr_db"]))
        drawn = _draw_panel(figure.add_subplot(rows, columns, index + 1), panel)
    figure.legend(handles=drawn[::-1], loc="center right")
    figure.suptitle(_title(arguments), fontsize=10)


def measure(arguments: Namespace) -> Iterator[dict[str, Any]]:
    link = adaptation.for_simulation(arguments)
    return in_parallel(lambda at: _measure(at[0], at[1], link, arguments),
                       product(arguments.rho, arguments.snr), arguments.jobs)


def run(arguments: Namespace) -> int:
    with ExitStack() as stack:
        figure = arguments.plot and stack.enter_context(figure_file(arguments.plot, 10, 7))
        if not arguments.json:
            print(f"{_title(arguments)}\n"
                  "  rho   Es/N0  bits/symbol  oracle  retransmissions  most used")
        points = []
        for point in measure(arguments):
            points.append(point)
            if not arguments.json:
                oracle = f"{point['oracle']:.3f}" if arguments.oracle else "-"
                print(f"{point['rho']:5.2f} {point['snr_db']:7.2f} {point['throughput']:12.3f} "
                      f"{oracle:>7} {point['retransmissions']:16d}  "
                      f"{max(SHARES, key=point['shares'].get)}", flush=True)
        if figure:
            draw(figure, points, arguments)
    if arguments.json:
        output.print_json("throughput", {"policy": arguments.policy, "channel": arguments.channel,
                                         "receiver_is_given": ["gains"], "points": points,
                                         "fixed_point": arguments.fixed_point})
    return SUCCESS
