"""Measure the throughput of each link against SNR, beside the limit."""

from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from .. import _native
from .._formats.figures import figure_file
from . import SUCCESS, options, output
from .parallel import in_parallel

# The key in JSON, and then the label and the line.
CURVES = {
    "limit": ("Limit on 64QAM", "k--"),
    "incremental": ("Incremental code", "C0o-"),
    "dsttcm": ("Adaptive DSTTCM", "C1s-"),
    "without_side": ("Incremental code, no side information", "C7^-"),
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--snr", type=options.snr_list, default="-4:20:2", metavar="LIST",
                        help="mean Es/N0 in dB (default: -4:20:2)")
    parser.add_argument("--pe", type=options.number(1e-4, 0.5), default=0.1, metavar="P",
                        help="crossover probability (default: 0.1)")
    parser.add_argument("--frames", type=options.integer(1, 10**6), default=100, metavar="N",
                        help="at each point (default: 100)")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw a .png, .svg or .pdf")
    options.add_frame_bits(parser)
    options.add_channel(parser)
    options.add_jobs(parser)
    options.add_json(parser)


def _measure(snr_db: float, arguments: Namespace) -> dict[str, Any]:
    channel = _native.channel_settings(**options.channel_from(arguments, snr_db))
    link = {**options.usual_adaptation(), "frame_bits": arguments.frame_bits, "modulation": None}

    def simulate(scheme: str, crossover: float) -> tuple[float, Any]:
        tally = _native.simulate_link(channel, crossover, arguments.frames, False, scheme=scheme,
                                      **link)
        return tally.frames_delivered * arguments.frame_bits / sum(tally.symbols), tally

    def limit(modulation: str) -> float:
        capacity = _native.limit(modulation, channel).capacity(snr_db)
        return float(capacity / _native.binary_entropy(arguments.pe))

    throughput, tally = simulate("incremental", arguments.pe)
    modulation = options.MODULATIONS[tally.symbols[1:7].index(max(tally.symbols[1:7]))]
    return {"snr_db": snr_db, "limit": limit("64qam"), "incremental": throughput,
            "dsttcm": simulate("dsttcm", arguments.pe)[0],
            "without_side": simulate("incremental", 0.5)[0], "modulation": modulation,
            "efficiency": throughput / limit(modulation),
            "rounds": 1 + tally.retransmissions / max(tally.frames_delivered, 1)}


def _draw(figure: Any, points: list[Any], title: str) -> None:
    axes = figure.subplots()
    points = sorted(points, key=lambda point: float(point["snr_db"]))
    for key, (label, style) in CURVES.items():
        axes.plot([point["snr_db"] for point in points], [point[key] for point in points], style,
                  label=label, markersize=4)
    axes.set(xlabel="Mean Es/N0 (dB)", ylabel="Source bits per symbol", ylim=(0, None))
    axes.set_title(title, fontsize=10)
    axes.grid(alpha=0.3)
    axes.legend()


def run(arguments: Namespace) -> int:
    title = (f"Crossover {arguments.pe:g}, {options.describe_channel(arguments)}; "
             "the receiver is given the true gains")
    with ExitStack() as stack:
        figure = arguments.plot and stack.enter_context(figure_file(arguments.plot, 7, 4.2))
        if not arguments.json:
            print(f"{title}\n  Es/N0   limit  DSTTCM  no side  incremental  on     of its limit"
                  "  rounds")
        points = []
        for point in in_parallel(lambda at: _measure(at, arguments), arguments.snr, arguments.jobs):
            points.append(point)
            if not arguments.json:
                print("{snr_db:7.2f} {limit:7.2f} {dsttcm:7.2f} {without_side:8.2f} "
                      "{incremental:12.2f}  {modulation:6s} {efficiency:12.1%} {rounds:7.2f}"
                      .format(**point), flush=True)
        if figure:
            _draw(figure, points, title)
    if arguments.json:
        output.print_json("compare", {"pe": arguments.pe, "channel": arguments.channel,
                                      "receiver_is_given": ["gains"], "points": points})
    return SUCCESS
