# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure an EXIT chart and a trajectory, and predict the threshold."""

from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from .._formats.figures import figure_file
from .._workbench.exit_chart import exit_chart, exit_threshold, long_experiment
from .._workbench.exit_drawing import draw_chart
from .._workbench.limits import limit_of
from . import SUCCESS, options, output, schemes

ABOVE_THRESHOLD_DB = 0.3
WITHOUT_THRESHOLD_DB = 20


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--snr", type=options.decibels, metavar="DB",
                        help="of the chart (default: 0.3 dB above the predicted threshold)")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw a .png, .svg or .pdf")
    schemes.add_arguments(parser)
    options.add_json(parser)


def _decibels(value: float | None) -> str:
    return "none" if value is None else f"{value:.2f} dB"


def _draw(figure: Any, chart: dict[str, Any], title: str) -> None:
    relayed = chart["settings"]["scheme"] == "relay"
    names = ("Source", "Relay") if relayed else ("First sender", "Second sender")
    streams = len(chart["curves"]["prior"])
    figure.set_size_inches(6 * streams, 6)
    for stream, place in enumerate(figure.add_gridspec(1, streams)):
        draw_chart(figure, place, chart, stream).set_title(names[stream] if streams > 1 else "")
    figure.suptitle(title, fontsize=10)


def run(arguments: Namespace) -> int:
    settings = schemes.settings_from(arguments)
    experiment = long_experiment(settings.pop("scheme"), settings)
    with ExitStack() as stack:
        figure = arguments.plot and stack.enter_context(figure_file(arguments.plot, 1, 1))
        found = {**exit_threshold(**experiment.settings), "limit_db": limit_of(experiment)}
        usual = (WITHOUT_THRESHOLD_DB if found["threshold_db"] is None
                 else round(found["threshold_db"] + ABOVE_THRESHOLD_DB, 9))
        chart = exit_chart(usual if arguments.snr is None else arguments.snr, **experiment.settings)
        title = experiment.describe().splitlines()[0]
        if figure:
            _draw(figure, chart, f"{title}\n{experiment.unit} {chart['snr_db']:.2f} dB")
    if arguments.json:
        lists = {part: {name: values.tolist() for name, values in chart[part].items()}
                 for part in ("curves", "trajectory")}
        output.print_json("exit", {**found, **chart, **lists})
        return SUCCESS
    trajectory = chart["trajectory"]["posterior"][0]
    print(f"{title}\nLimit: {_decibels(found['limit_db'])} {experiment.unit}\n"
          f"The tunnel opens at: {_decibels(found['tunnel_db'])}\n"
          f"Threshold with {found['iterations']} iterations: {_decibels(found['threshold_db'])}\n"
          f"At {chart['snr_db']:.2f} dB the measured trajectory reaches {trajectory[-1]:.4f} of "
          f"each source bit in {len(trajectory)} iterations")
    return SUCCESS
