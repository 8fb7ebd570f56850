# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure an adaptive link's throughput and its use of each mode against SNR."""

import textwrap
from argparse import SUPPRESS, ArgumentParser, Namespace
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from .. import _native
from .._formats.figures import figure_file, plain
from .._formats.thresholds import MODES, mode_name
from .._link.link_schemes import UNIFORM_MODULATIONS
from .._workbench import means
from . import SUCCESS, adaptation, link_trials, options, output
from .link_trials import Point, Run

# By a report's `mode`, and its `punctured` or None for an increment. In a tally's order.
CONSTELLATIONS = {(bits, None): name
                  for bits, name in zip((1, 2, 3, 4, 5, 6, 8, 10), UNIFORM_MODULATIONS)}
MODE_NAMES: dict[str, dict[Any, str]] = {
    "dsttcm": {**{mode: mode_name(*mode) for mode in MODES}, **CONSTELLATIONS},
    "incremental": CONSTELLATIONS}
COLOURS = dict(zip(MODE_NAMES["dsttcm"].values(), (
    "#c6dbef #9ecae1 #6baed6 #3182bd #fdd0a2 #fdae6b #fd8d3c #e6550d "
    "#c7e9c0 #a1d99b #74c476 #31a354 #dadaeb #bcbddc #9e9ac8 #756bb1").split()))
NO_MODE_COLOUR = "#d9d9d9"
SUMMED = ("frames", "retransmissions", "undetected_errors")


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
                        help="in each run (default: 300)")
    parser.add_argument("--oracle", action="store_true",
                        help="also run a sender that knows each frame's best mode")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw a .png, .svg or .pdf")
    options.add_frame_bits(parser)
    link_trials.add_arguments(parser, "dsttcm", "run the two-way link through the modem, in "
                                                "simulated time, and count both directions")
    options.add_channel(parser, "doppler", doppler=3e-6)
    options.add_decoder(parser)
    options.add_jobs(parser)
    options.add_json(parser)


def _is_two_way(arguments: Namespace) -> bool:
    return bool(arguments.modem or arguments.radio)


def _on_symbols(point: Point, arguments: Namespace) -> Run:
    channel = _native.channel_settings(**options.channel_from(arguments, point.snr_db or 0))

    def simulate(oracle: bool) -> tuple[Any, float]:
        tally = _native.simulate_link(channel, point.crossover, arguments.frames, oracle,
                                      scheme=arguments.scheme, modulation=None, **arguments.link,
                                      fixed_point=arguments.fixed_point)
        return tally, tally.frames_delivered * arguments.frame_bits / sum(tally.symbols)

    tally, throughput = simulate(oracle=False)
    names = ["no transmission", *MODE_NAMES[arguments.scheme].values()]
    return {"throughput": throughput,
            "oracle": simulate(oracle=True)[1] if arguments.oracle else None,
            "succeeded": tally.frames_delivered == arguments.frames,
            "frames": tally.frames_delivered, "retransmissions": tally.retransmissions,
            "undetected_errors": tally.undetected_errors,
            "symbols": dict(zip(names, tally.symbols))}


def _through_link(point: Point, arguments: Namespace) -> Run:
    run = link_trials.through_link(point, arguments)
    payloads = {name: run["payload_symbols"][mode]
                for mode, name in MODE_NAMES[arguments.scheme].items()}
    return {**run, "symbols": {"overhead": run["air_symbols"] - sum(payloads.values()), **payloads}}


def _summed(runs: list[Run]) -> dict[str, Any]:
    symbols: Counter[str] = Counter()
    point: dict[str, Any] = {}
    for run in runs:
        symbols.update(run["symbols"])
    for key in ("throughput", "oracle", "bits_per_second"):
        point |= means.summary(key, [run[key] for run in runs if run.get(key) is not None])
    return {**point, **{key: sum(run[key] for run in runs) for key in SUMMED},
            "failures": sum(not run["succeeded"] for run in runs),
            "shares": {name: part / max(symbols.total(), 1) for name, part in symbols.items()}}


def _draw_panel(axes: Any, points: list[Any], names: list[str]) -> list[Any]:
    snr = [point["snr_db"] for point in points]
    colours = [COLOURS.get(name, NO_MODE_COLOUR) for name in names]
    shares = [[point["shares"][name] for point in points] for name in names]
    # A lone point would have no width.
    drawn = (axes.stackplot(snr, shares, colors=colours, labels=names) if len(snr) > 1 else
             axes.stackplot([snr[0] - 1, snr[0] + 1], [2 * each for each in shares],
                            colors=colours, labels=names))
    axes.set(title=f"ρ = {points[0]['rho']:g}", xlabel="Mean Es/N0 (dB)", ylim=(0, 1),
             ylabel="Share of airtime")
    axes.margins(x=0)
    rates = axes.twinx()
    rates.margins(x=0)
    for key, style in (("throughput", "k.-"), ("oracle", "k:")):
        if points[0][key] is not None:
            drawn.append(means.draw_means(rates, snr, points, key, style, label=key))
    highest = max(point["throughput"] for point in points)
    rates.set(ylabel="Source bits per symbol", ylim=(0, 4 if highest <= 4 else 1.1 * highest))
    return list(drawn)


def _title(arguments: Namespace) -> str:
    scheme = "" if arguments.scheme == "dsttcm" else f"{arguments.scheme} code, "
    channel = "" if arguments.radio else f"{options.describe_channel(arguments)}; "
    route = (f"{link_trials.describe_route(arguments)}, both ways" if _is_two_way(arguments) else
             "the receiver is given the true gains")
    return (f"Policy {arguments.policy}, {scheme}{channel}{route}"
            f"{link_trials.describe_seeds(arguments)}")


def draw(figure: Any, points: list[Any], arguments: Namespace) -> None:
    correlations = list(dict.fromkeys(point["rho"] for point in points))
    columns = min(2, len(correlations))
    rows = -(-len(correlations) // columns)
    figure.set_size_inches(5 * columns + 1.8, 3.4 * rows + 0.4)
    figure.get_layout_engine().set(rect=(0, 0, 1 - 1.8 / figure.get_figwidth(), 1))
    used = [name for index, name in enumerate(points[0]["shares"])
            if index == 0 or any(point["shares"][name] for point in points)]
    for index, rho in enumerate(correlations):
        panel = sorted((point for point in points if point["rho"] == rho),
                       key=lambda point: float(point["snr_db"]))
        drawn = _draw_panel(figure.add_subplot(rows, columns, index + 1), panel, used)
    figure.legend(handles=drawn[::-1], loc="center right")
    figure.suptitle(textwrap.fill(plain(_title(arguments)), 80 if columns == 1 else 140),
                    fontsize=10)


def _prepare(arguments: Namespace) -> None:
    arguments.scheme = arguments.scheme or "dsttcm"
    options.implied_scheme(arguments)
    link_trials.prepare(arguments, "doppler")
    if arguments.oracle and (_is_two_way(arguments) or arguments.scheme != "dsttcm"):
        raise ValueError("--oracle is for DSTTCM on symbols, without --modem or --radio")
    arguments.link = adaptation.for_simulation(arguments)


def measure(arguments: Namespace) -> Iterator[dict[str, Any]]:
    _prepare(arguments)
    crossovers = [(1 - rho) / 2 for rho in arguments.rho]
    rhos = dict(zip(crossovers, arguments.rho))
    return ({"rho": rhos[point.crossover], **point.as_json(), **_summed(runs)}
            for point, runs in link_trials.sweep(
                _through_link if _is_two_way(arguments) else _on_symbols, crossovers, arguments))


def _row(point: dict[str, Any], arguments: Namespace) -> str:
    wider = 8 * (arguments.seeds > 1)
    shares = {name: share for name, share in point["shares"].items() if name != "overhead"}
    failed = (f"; {point['failures']} of {arguments.seeds} failed" if point["failures"] and
              (wider or _is_two_way(arguments)) else "")
    return (f"{point['rho']:5.2f} {point['snr_db']:7.2f} "
            f"{means.as_text(point, 'throughput', 3):>{12 + wider}} "
            f"{means.as_text(point, 'oracle', 3):>{7 + wider}} {point['retransmissions']:16d}  "
            f"{max(shares, key=shares.__getitem__) if any(shares.values()) else '-'}{failed}")


def run(arguments: Namespace) -> int:
    with ExitStack() as stack:
        figure = arguments.plot and stack.enter_context(figure_file(arguments.plot, 10, 7))
        measured, points = measure(arguments), []
        if not arguments.json:
            gap = " " * 8 * (arguments.seeds > 1)
            print(f"{_title(arguments)}\n"
                  f"  rho   Es/N0  {gap}bits/symbol  {gap}oracle  retransmissions  most used")
        for point in measured:
            points.append(point)
            if not arguments.json:
                print(_row(point, arguments), flush=True)
        if figure:
            draw(figure, points, arguments)
    if arguments.json:
        output.print_json("throughput", {
            **link_trials.settings(arguments), "points": points,
            "receiver_is_given": [] if _is_two_way(arguments) else ["gains"],
            "fixed_point": arguments.fixed_point})
    return SUCCESS
