# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure the throughput of each link against SNR, with and without the modem."""

import statistics
import textwrap
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from .. import _native
from .._formats.figures import figure_file, plain
from .._link.link_schemes import UNIFORM_MODULATIONS
from .._workbench import means
from . import SUCCESS, adaptation, air_options, link_trials, options, output
from .link_trials import Point, Run, changed

# The key in JSON, and then the scheme, the label and the marker.
CURVES = {
    "incremental": ("incremental", "Incremental code", "C0o"),
    "dsttcm": ("dsttcm", "DSTTCM", "C1s"),
    "paper_modes": ("dsttcm", "DSTTCM, in the paper's four modes", "C3D"),
    "without_side": ("incremental", "Incremental code, no side information", "C7^"),
}
# The table's order, with each column's heading and width.
COLUMNS = {"paper_modes": ("4 modes", 7), "dsttcm": ("DSTTCM", 7),
           "without_side": ("no side", 8), "incremental": ("incremental", 12)}
INTERVAL_WIDTH = len(" ± 0.00")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--snr", type=options.snr_list, default="-4:20:2", metavar="LIST",
                        help="mean Es/N0 in dB (default: -4:20:2)")
    parser.add_argument("--pe", "--crossover", type=options.number(1e-4, 0.5), default=0.1,
                        metavar="P", help="crossover probability (default: 0.1)")
    parser.add_argument("--frames", type=options.integer(1, 10**6), default=100, metavar="N",
                        help="in each run (default: 100)")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw a .png, .svg or .pdf")
    options.add_frame_bits(parser)
    link_trials.add_arguments(parser, "both", "run the two-way link in simulated time (default)")
    options.add_channel(parser, usual="rayleigh, or with --radio awgn")
    options.add_decoder(parser)
    options.add_jobs(parser)
    options.add_json(parser)
    parser.set_defaults(doppler=None, channel=None, modem=True)


def _curves(arguments: Namespace) -> dict[str, Namespace]:
    """The options of each curve that is run. What only DSTTCM has is kept from the other code."""
    own = {"dsttcm": arguments,
           "incremental": arguments if arguments.scheme else changed(
               arguments, paper_modes=False, thresholds=None,
               policy=link_trials.USUAL_POLICY if arguments.policy == "paper" else
               arguments.policy)}
    curves = {key: changed(own[scheme], scheme=scheme) for key, (scheme, *_) in CURVES.items()
              if arguments.scheme in (None, scheme)}
    if "paper_modes" in curves:
        curves["paper_modes"].paper_modes = True
    return curves


def _measure(point: Point, arguments: Namespace) -> Run:
    curves = _curves(arguments)
    modem = {key: link_trials.through_link(point, changed(own, doppler=own.modem_doppler),
                                           has_side=key != "without_side")
             for key, own in curves.items()}
    snr_db = link_trials.mean_snr(list(modem.values())) if arguments.radio else point.snr_db
    tallies = {key: _native.simulate_link(
        _native.channel_settings(**options.channel_from(own, snr_db)),
        0.5 if key == "without_side" else point.crossover, own.frames, False, scheme=own.scheme,
        modulation=None, fixed_point=own.fixed_point,
        **adaptation.for_simulation(link_trials.for_selector(own)))
        for key, own in curves.items() if snr_db is not None}
    return {"snr_db": snr_db, "modem": modem, "tallies": tallies}


def _summed(at: Point, runs: list[Run], arguments: Namespace) -> dict[str, Any]:
    snr_db = at.snr_db or 0
    channel = _native.channel_settings(**options.channel_from(arguments, snr_db))

    def limit(modulation: str) -> float:
        capacity = _native.limit(modulation, channel).capacity(snr_db)
        return float(capacity / _native.binary_entropy(arguments.pe))

    def of_each(route: str, key: str) -> list[Any]:
        return [run[route][key] for run in runs if key in run[route]]

    point: dict[str, Any] = {
        **at.as_json(), "limit": limit("64qam"), "shannon_limit": limit("gaussian"), "modem": {},
        **dict.fromkeys(("share", "modulation", "efficiency", "rounds"))}
    for key in CURVES:
        point |= means.summary(key, [
            tally.frames_delivered * arguments.frame_bits / sum(tally.symbols)
            for tally in of_each("tallies", key)])
        point["modem"] |= means.summary(key, [run["throughput"] for run in of_each("modem", key)])
    if tallies := of_each("tallies", "incremental"):
        symbols = np.sum([tally.symbols[1:] for tally in tallies], axis=0)
        modulation = UNIFORM_MODULATIONS[int(np.argmax(symbols))]
        point |= {"share": point["incremental"] / point["shannon_limit"], "modulation": modulation,
                  "efficiency": point["incremental"] / limit(modulation),
                  "rounds": statistics.fmean(1 + each.retransmissions /
                                             max(each.frames_delivered, 1) for each in tallies)}
    return point


def _draw(figure: Any, points: list[Any], title: str) -> None:
    axes = figure.subplots()
    points = sorted(points, key=lambda point: float(point["snr_db"]))
    snrs = [point["snr_db"] for point in points]
    # A lone point makes no line.
    ideal_marker, limit_marker = ("x", "_") if len(points) == 1 else ("", "")
    axes.plot(snrs, [point["shannon_limit"] for point in points], f"k{limit_marker}--",
              label="Slepian-Wolf and Shannon limit")
    for key, (_, label, marker) in CURVES.items():
        if points[0][key] is not None:
            means.draw_means(axes, snrs, [point["modem"] for point in points], key, f"{marker}-",
                             label=label, markersize=4)
            means.draw_means(axes, snrs, points, key, f"{marker[:2]}{ideal_marker}:")
    axes.plot([], [], f"k{ideal_marker}:", label="Each on an ideal channel, forward only")
    axes.set(xlabel="Mean Es/N0 (dB)", ylabel="Source bits per symbol", ylim=(0, None))
    axes.set_title(textwrap.fill(plain(title), 90), fontsize=10)
    axes.grid(alpha=0.3)
    axes.legend()


def _heading(arguments: Namespace, wider: int) -> str:
    names = " ".join(f"{name:>{width + wider}}" for name, width in COLUMNS.values())
    ideal = "Ideal channel, true gains given" + (
        f", policy {link_trials.USUAL_POLICY}" if link_trials.policy_file(arguments) else "")
    route = link_trials.describe_route(arguments).replace("through", "Through", 1)
    return (f"{'':17}{ideal:{67 + 4 * wider}}{route}, both ways\n"
            f"  Es/N0   limit {names}  on     of the limit  rounds {names}")


def _row(point: dict[str, Any], wider: int) -> str:
    ideal, modem = (" ".join(f"{means.as_text(route, key, 2):>{width + wider}}"
                             for key, (_, width) in COLUMNS.items())
                    for route in (point, point["modem"]))
    detail = ("{modulation:7s} {share:11.1%} {rounds:7.2f}".format(**point) if point["modulation"]
              else f"{'-':7} {'-':>11} {'-':>7}")
    return f"{point['snr_db']:7.2f} {point['shannon_limit']:7.2f} {ideal}  {detail} {modem}"


def run(arguments: Namespace) -> int:
    link_trials.prepare(arguments, "rayleigh")
    for own in _curves(arguments).values():
        options.implied_scheme(own)  # which refuses the other code's options
    arguments.modem_doppler = arguments.doppler
    if arguments.doppler is None:
        arguments.doppler = options.USUAL_DOPPLER
        arguments.modem_doppler = (arguments.doppler if arguments.channel == "doppler" else
                                   air_options.USUAL_DOPPLER)
    title = f"Crossover {arguments.pe:g}, {options.describe_channel(arguments)}"
    if arguments.policy != link_trials.USUAL_POLICY:
        title += f", policy {arguments.policy}{' for DSTTCM' * (arguments.policy == 'paper')}"
    seeds, wider = link_trials.describe_seeds(arguments), INTERVAL_WIDTH * (arguments.seeds > 1)
    with ExitStack() as stack:
        figure = arguments.plot and stack.enter_context(figure_file(arguments.plot, 7, 4.2))
        if not arguments.json:
            print(f"{title}{seeds}\n{_heading(arguments, wider)}")
        points = []
        for at, runs in link_trials.sweep(_measure, [arguments.pe], arguments):
            points.append(_summed(at, runs, arguments))
            if not arguments.json:
                print(_row(points[-1], wider), flush=True)
        if figure:
            _draw(figure, points, f"{title}: {link_trials.describe_route(arguments)}, with both "
                                  f"directions counted{seeds}")
    if arguments.json:
        output.print_json("compare", {"pe": arguments.pe, **link_trials.settings(arguments),
                                      "receiver_is_given": ["gains"], "points": points})
    return SUCCESS
