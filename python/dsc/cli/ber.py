"""Measure error rates against SNR."""

import math
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from .. import _native
from . import SUCCESS, options, output, schemes

COUNTS = ("frames", "bit_errors", "symbol_errors", "frame_errors", "undetected_errors",
          "missed_bursts", "iterations")
BITS_PER_TASK = 1_000_000  # short enough that Ctrl-C is prompt
TASKS_PER_JOB = 32


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--snr", type=options.snr_list, required=True, metavar="LIST",
                        help="in dB: 1.5, or 0,1,2, or -2:2:0.5")
    parser.add_argument("--snr-unit", choices=["es", "eso"], default="es",
                        help="energy per channel symbol (default), or per source bit")
    parser.add_argument("--frames", type=options.integer(1, 10**12), metavar="N",
                        help="at each SNR (default: 200, and 5 pairs for ra)")
    parser.add_argument("--iterations", type=options.integer(1, 1000), metavar="N",
                        help="at most (default: the code's own)")
    parser.add_argument("--estimate", action="store_true",
                        help="do not give the decoder the true crossover and noise power")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw a .png, .svg or .pdf")
    schemes.add_arguments(parser)
    options.add_channel(parser)
    radio = parser.add_argument_group("burst modem")
    radio.add_argument("--burst", action="store_true",
                       help="send through the modem, with random delay, phase, DC offset and level")
    radio.add_argument("--carrier-offset", type=options.number(0, 0.5), default=0.03, metavar="F",
                       help="at most, over the symbol rate (default: 0.03)")
    radio.add_argument("--clock-ppm", type=options.number(0, 200), default=25, metavar="PPM",
                       help="at most (default: 25)")
    radio.add_argument("--echo", type=options.number(-math.inf, 0), default=-math.inf, metavar="DB",
                       help="the level of an echo up to two symbols late")
    options.add_jobs(parser)
    options.add_json(parser)
    parser.set_defaults(frame_bits=None, channel=None)


def _rounds(frames: int, per_task: int, tasks: int) -> Iterator[list[range]]:
    """Frame numbers, a few tasks at a time, so that memory does not grow with the run."""
    for start in range(0, frames, per_task * tasks):
        firsts = range(start, min(frames, start + per_task * tasks), per_task)
        yield [range(first, min(frames, first + per_task)) for first in firsts]


def _measure(setup: schemes.Setup, snr_db: float, arguments: Namespace) -> dict[str, float]:
    code = setup.code
    es_db = snr_db
    if arguments.snr_unit == "eso":
        es_db += 10 * math.log10(code.frame_bits() / code.frame_symbols())
    channel = _native.channel_settings(**options.channel_from(arguments, es_db))
    radio = _native.radio_path(2, arguments.carrier_offset, arguments.clock_ppm, arguments.echo,
                               refine=True) if arguments.burst else None

    def simulate(frames: range) -> Any:
        return _native.simulate(code, channel, setup.crossover, arguments.estimate,
                                arguments.iterations, first_frame=frames.start, frames=len(frames),
                                radio=radio, symbol_bits=setup.symbol_bits, rho_time=setup.rho_time,
                                pair=setup.second_stream)

    fair_share = -(-arguments.frames // arguments.jobs)
    per_task = max(1, min(BITS_PER_TASK // code.frame_bits(), fair_share))
    total: Counter[str] = Counter()
    with ThreadPoolExecutor(arguments.jobs) as pool:
        for tasks in _rounds(arguments.frames, per_task, TASKS_PER_JOB * arguments.jobs):
            for tally in pool.map(simulate, tasks):
                total.update({name: getattr(tally, name) for name in COUNTS})

    bits = total["frames"] * code.frame_bits()
    return {
        "snr_db": snr_db,
        "bits": bits,
        "ber": total["bit_errors"] / bits,
        "ser": total["symbol_errors"] * setup.symbol_bits / bits,
        "fer": total["frame_errors"] / total["frames"],
        "mean_iterations": total.pop("iterations") / total["frames"],
        **total,
    }


def _draw(figure: Any, points: list[dict[str, float]], title: str, unit: str) -> None:
    axes = figure.subplots()
    for key, label, marker in (("ber", "Bits", "o"), ("fer", "Frames", "s")):
        seen = sorted((point["snr_db"], point[key]) for point in points if point[key] > 0)
        axes.semilogy([snr for snr, _ in seen], [rate for _, rate in seen], marker=marker,
                      label=label)
    floor = 0.5 / points[0]["bits"]
    clean = [point["snr_db"] for point in points if point["fer"] == 0]
    if clean:
        axes.plot(clean, [floor] * len(clean), "v", color="grey", label="No errors")
    axes.set(xlabel=f"{unit} (dB)", ylabel="Error rate", ylim=(floor / 2, 1.5))
    axes.set_title(title, fontsize=10)
    axes.grid(alpha=0.3)
    axes.legend()


def run(arguments: Namespace) -> int:
    setup = schemes.setup_from(arguments)
    code = setup.code
    arguments.frames = arguments.frames or (5 if arguments.scheme == "ra" else 200)
    given = ["gains"] if arguments.estimate else ["gains", "correlation", "noise power"]
    if setup.second_stream:
        if arguments.burst:
            raise ValueError("--burst simulates only one stream")
        relayed = arguments.scheme == "relay"
        given = ["gains", "source memory"] if relayed else given[:2]
    elif arguments.burst:
        given = [] if arguments.estimate else ["correlation"]
    elif arguments.echo > -math.inf:
        raise ValueError("--echo needs --burst")
    knowledge = f"the true {', '.join(given)}" if given else "nothing"
    unit = "Es/N0" if arguments.snr_unit == "es" else "Eso/N0"
    title = (f"{code.name()}, {code.frame_bits()} bits, {setup.source}, "
             f"{arguments.channel}\n"
             f"The receiver is given {knowledge}")

    with ExitStack() as stack:
        figure = arguments.plot and stack.enter_context(output.figure_file(arguments.plot, 6.4, 5))
        if not arguments.json:
            print(f"{title}\n{unit:>7} {'frames':>9} {'BER':>9} {'FER':>9} {'iterations':>10}"
                  + (f" {'SER':>9}" if setup.symbol_bits > 1 else ""))
        points = []
        for snr_db in arguments.snr:
            point = _measure(setup, snr_db, arguments)
            points.append(point)
            if not arguments.json:
                print("{snr_db:7.2f} {frames:9.0f} {ber:9.2e} {fer:9.2e} {mean_iterations:10.2f}"
                      .format(**point) + (f" {point['ser']:9.2e}" if setup.symbol_bits > 1 else ""),
                      flush=True)
        if figure:
            _draw(figure, points, title, unit)

    if arguments.json:
        settings = {name: getattr(arguments, name) for name in
                    ("scheme", "snr_unit", "seed", "burst")}
        output.print_json("ber", {"code": code.name(), **setup.settings, **settings,
                                  "frame_bits": code.frame_bits(),
                                  "receiver_is_given": given,
                                  "kernel": _native.kernel_name(), "points": points})
    return SUCCESS
