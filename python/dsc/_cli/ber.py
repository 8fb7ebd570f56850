# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure error rates in simulation or through radios, search for one, or replay a frame."""

import json
import math
import sys
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np

from .._formats.figures import figure_file, plain
from .._formats.outputs import atomic_output
from .._workbench import api
from .._workbench.air_bench import AirBench
from .._workbench.curves import RATE_NAMES, draw_results
from .._workbench.experiment import Experiment
from .._workbench.result_file import running
from .._workbench.runner import MOST_FRAMES, Stop
from .._workbench.workers import Workers, launched_as_ranks, with_workers
from . import NOT_RECOVERED, SUCCESS, ber_radio, options, output, schemes
from .table import Table


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--snr", type=options.snr_list, metavar="LIST",
                        help="in dB and rising: 1.5, or 0,1,2, or -2:2:0.5")
    parser.add_argument("--out", type=Path, metavar="FILE",
                        help="keep the result in a .json or .csv, and go on from it if it is there")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw a .png, .svg or .pdf")
    stop = parser.add_argument_group("a point ends at the first of")
    stop.add_argument("--frames", type=options.integer(1, MOST_FRAMES), metavar="N",
                      help="so many frames (default: 200; 5 for ra; 1000000 with --frame-errors)")
    stop.add_argument("--frame-errors", type=options.integer(1, MOST_FRAMES), metavar="N",
                      help="so many frames that fail")
    stop.add_argument("--seconds", type=options.number(1e-3, 1e9), metavar="S", help="this long")
    task = parser.add_argument_group("in place of a sweep")
    choice = task.add_mutually_exclusive_group()
    for rate, name in RATE_NAMES.items():
        choice.add_argument(f"--target-{rate}", type=options.number(1e-12, 0.99), metavar="R",
                            help=f"search for this {name.lower()}, between the ends of any --snr")
    choice.add_argument("--replay", type=options.integer(0, MOST_FRAMES - 1), metavar="FRAME",
                        help="run only this frame, at one SNR")
    task.add_argument("--dump", type=Path, metavar="FILE", help="the replay's arrays, as .npz")
    schemes.add_arguments(parser, has_radio=True)
    parser.add_argument("--estimate", action="store_true",
                        help="do not give the decoder the true crossover and noise power")
    options.add_decoder(parser)
    radio = parser.add_argument_group("burst modem")
    radio.add_argument("--burst", action="store_true",
                       help="send through the modem, with random delay, phase, DC offset and level")
    radio.add_argument("--carrier-offset", type=options.number(0, 0.5), metavar="F",
                       help="at most, over the symbol rate (default: 0.03)")
    radio.add_argument("--clock-ppm", type=options.number(0, 200), metavar="PPM",
                       help="at most (default: 25)")
    radio.add_argument("--echo", type=options.number(-math.inf, 0), metavar="DB",
                       help="the level of an echo up to two symbols late")
    ber_radio.add_arguments(parser)
    options.add_workers(parser)
    options.add_json(parser)


def _replay(experiment: Experiment, arguments: Namespace) -> int:
    if len(arguments.snr) != 1 or arguments.out or arguments.plot:
        raise ValueError("--replay takes one SNR, and neither --out nor --plot")
    streams = api.replay(arguments.replay, arguments.snr[0], **experiment.settings)
    if arguments.dump:
        arrays = {prefix + name: value for prefix, stream in zip(("", "second_"), streams)
                  for name, value in stream.items()}
        with atomic_output(arguments.dump) as file:
            np.savez(file, **arrays)
    wrong = [np.flatnonzero(stream["sent"] != stream["decoded"]).tolist() for stream in streams]
    reports = [{"crc_ok": stream["crc_ok"], "iterations": stream["iterations"],
                "bit_errors": len(places), "wrong_bits": places}
               for stream, places in zip(streams[:experiment.senders], wrong)]
    if arguments.json:
        output.print_json("replay", {"settings": experiment.settings, "snr_db": arguments.snr[0],
                                     "frame": arguments.replay, "streams": reports})
        return SUCCESS
    print(experiment.describe())
    for report, places in zip(reports, wrong):
        where = f": {output.runs(places[:20])}{', ...' * (len(places) > 20)}" if places else ""
        print(f"Frame {arguments.replay} {'passed' if report['crc_ok'] else 'failed'} its CRC "
              f"after {report['iterations']} iterations, with {len(places)} wrong bits{where}")
    return SUCCESS


def _target(arguments: Namespace) -> tuple[str, float] | None:
    return next(((rate, value) for rate in RATE_NAMES
                 if (value := getattr(arguments, f"target_{rate}"))), None)


def _measure(experiment: Experiment, workers: Workers, arguments: Namespace) -> int:
    target = _target(arguments)
    ends = api.search_ends(arguments.snr if target else None)
    snrs = api.rising_snrs(arguments.snr) if arguments.snr and not target else None
    stop = Stop(arguments.frames, arguments.frame_errors, arguments.seconds)
    with ExitStack() as stack:
        figure = arguments.plot and stack.enter_context(figure_file(arguments.plot, 1, 1))
        table = stack.enter_context(closing(Table(experiment, arguments.json)))
        runner = stack.enter_context(running(experiment, workers, arguments.out, table))
        table.start(runner.result)
        found = runner.search(*target, ends, stop) if target else None
        if snrs:
            runner.sweep(snrs, stop)
        elif isinstance(workers, AirBench) and not target:
            snrs = ber_radio.sweep_gain(runner, workers, arguments.gain_sweep, stop)
        document = runner.result.document(snrs)
        if figure:
            draw_results(figure, [document], None, None)
            figure.suptitle("\n".join(map(plain, experiment.describe().splitlines())), fontsize=10)
    if arguments.json:
        print(json.dumps(document))
    if target and found is None:
        print(f"The {target[0].upper()} does not cross {target[1]:g} between {ends[0]:g} and "
              f"{ends[1]:g} dB", file=sys.stderr)
        return NOT_RECOVERED
    if target and not arguments.json:
        print(f"The {target[0].upper()} reaches {target[1]:g} at {found:.2f} dB")
    return SUCCESS


def run(arguments: Namespace) -> int:
    if arguments.snr is None and not _target(arguments) and not arguments.radio:
        raise ValueError("give --snr, or a target to search for")
    if arguments.dump and arguments.replay is None:
        raise ValueError("--dump needs --replay")
    if arguments.dump and arguments.dump.suffix != ".npz":
        raise ValueError(f"cannot write {arguments.dump}: a dump's name ends in .npz")
    if arguments.frame_errors and _target(arguments):
        raise ValueError("a search stops on errors by itself: leave out --frame-errors")
    on_air = ber_radio.settings_from(arguments, is_search=bool(_target(arguments)))
    experiment = Experiment(**schemes.settings_from(arguments), **on_air)
    if on_air:
        return ber_radio.run(experiment, arguments,
                             lambda bench: _measure(experiment, bench, arguments))
    if arguments.replay is not None:
        return _replay(experiment, arguments)
    return with_workers(lambda workers: _measure(experiment, workers, arguments), arguments.jobs,
                        launched_as_ranks() and not arguments.no_mpi)
