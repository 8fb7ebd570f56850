# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure the throughput of each link against SNR, with and without the modem."""

from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from .. import _native
from .._formats.figures import figure_file
from .._link.content import Content
from .._link.link_schemes import UNIFORM_MODULATIONS
from .._link.simulated import Air, simulate
from .._link.store import MemoryStore
from . import SUCCESS, adaptation, air_options, options, output
from .parallel import in_parallel

# The key in JSON, and then the label and the marker.
CURVES = {
    "incremental": ("Incremental code", "C0o"),
    "dsttcm": ("Adaptive DSTTCM", "C1s"),
    "without_side": ("Incremental code, no side information", "C7^"),
}
# A point at which the ends cannot connect costs this much simulated time.
TIMEOUT_SECONDS = 3
LONGEST_MODEM_BYTES, LONGEST_MODEM_FRAME = 1 << 24, 100_000


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--snr", type=options.snr_list, default="-4:20:2", metavar="LIST",
                        help="mean Es/N0 in dB (default: -4:20:2)")
    parser.add_argument("--pe", "--crossover", type=options.number(1e-4, 0.5), default=0.1,
                        metavar="P", help="crossover probability (default: 0.1)")
    parser.add_argument("--frames", type=options.integer(1, 10**6), default=100, metavar="N",
                        help="at each point (default: 100)")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw a .png, .svg or .pdf")
    options.add_frame_bits(parser)
    options.add_channel(parser)
    options.add_jobs(parser)
    options.add_json(parser)
    parser.set_defaults(doppler=None)


def _through_modem(snr_db: float, arguments: Namespace) -> dict[str, float]:
    """Source bits for each symbol of both directions, or 0 if the file does not get through."""
    size = min(arguments.frames * arguments.frame_bits // 8, LONGEST_MODEM_BYTES)
    random = np.random.default_rng(arguments.seed)
    source = random.integers(0, 256, size, np.uint8)
    side = (source ^ np.packbits(random.random(8 * size, np.float32) < arguments.pe)).tobytes()
    content = Content.of_bytes("random", source.tobytes())
    air = Air({**options.channel_from(arguments, snr_db), "doppler": arguments.modem_doppler})

    def throughput(scheme: str, held: bytes) -> float:
        offer = content.offer(scheme, min(arguments.frame_bits, LONGEST_MODEM_FRAME))
        sent = simulate(content, offer, MemoryStore(held), air, TIMEOUT_SECONDS)
        return float(8 * size / sent["air_symbols"]) if sent["succeeded"] else 0

    return {"incremental": throughput("incremental", side), "dsttcm": throughput("dsttcm", side),
            "without_side": throughput("incremental", b"")}


def _measure(snr_db: float, arguments: Namespace) -> dict[str, Any]:
    channel = _native.channel_settings(**options.channel_from(arguments, snr_db))
    link = {**adaptation.usual_simulation(), "frame_bits": arguments.frame_bits,
            "modulation": None}

    def ideal(scheme: str, crossover: float) -> tuple[float, Any]:
        tally = _native.simulate_link(channel, crossover, arguments.frames, False, scheme=scheme,
                                      **link)
        return tally.frames_delivered * arguments.frame_bits / sum(tally.symbols), tally

    def limit(modulation: str) -> float:
        capacity = _native.limit(modulation, channel).capacity(snr_db)
        return float(capacity / _native.binary_entropy(arguments.pe))

    throughput, tally = ideal("incremental", arguments.pe)
    modulation = UNIFORM_MODULATIONS[int(np.argmax(tally.symbols[1:]))]
    return {"snr_db": snr_db, "limit": limit("64qam"), "shannon_limit": limit("gaussian"),
            "incremental": throughput, "share": throughput / limit("gaussian"),
            "dsttcm": ideal("dsttcm", arguments.pe)[0],
            "without_side": ideal("incremental", 0.5)[0], "modulation": modulation,
            "efficiency": throughput / limit(modulation),
            "rounds": 1 + tally.retransmissions / max(tally.frames_delivered, 1),
            "modem": _through_modem(snr_db, arguments)}


def _draw(figure: Any, points: list[Any], title: str) -> None:
    axes = figure.subplots()
    points = sorted(points, key=lambda point: float(point["snr_db"]))
    snrs = [point["snr_db"] for point in points]
    axes.plot(snrs, [point["shannon_limit"] for point in points], "k--",
              label="Slepian-Wolf and Shannon limit")
    for key, (label, marker) in CURVES.items():
        axes.plot(snrs, [point["modem"][key] for point in points], f"{marker}-", label=label,
                  markersize=4)
        axes.plot(snrs, [point[key] for point in points], f"{marker[:2]}:")
    axes.plot([], [], "k:", label="Each on an ideal channel, forward only")
    axes.set(xlabel="Mean Es/N0 (dB)", ylabel="Source bits per symbol", ylim=(0, None))
    axes.set_title(title, fontsize=10)
    axes.grid(alpha=0.3)
    axes.legend()


def run(arguments: Namespace) -> int:
    arguments.modem_doppler = arguments.doppler
    if arguments.doppler is None:
        arguments.doppler = options.USUAL_DOPPLER
        arguments.modem_doppler = (arguments.doppler if arguments.channel == "doppler" else
                                   air_options.USUAL_DOPPLER)
    title = f"Crossover {arguments.pe:g}, {options.describe_channel(arguments)}"
    with ExitStack() as stack:
        figure = arguments.plot and stack.enter_context(figure_file(arguments.plot, 7, 4.2))
        if not arguments.json:
            print(f"{title}\n{'':17}Ideal channel, true gains given{'':27}"
                  "Through the modem, both ways\n"
                  "  Es/N0   limit  DSTTCM  no side  incremental  on     of the limit  rounds"
                  " DSTTCM  no side  incremental")
        points = []
        for point in in_parallel(lambda at: _measure(at, arguments), arguments.snr, arguments.jobs):
            points.append(point)
            if not arguments.json:
                print("{snr_db:7.2f} {shannon_limit:7.2f} {dsttcm:7.2f} {without_side:8.2f} "
                      "{incremental:12.2f}  {modulation:7s} {share:11.1%} {rounds:7.2f}"
                      "{modem[dsttcm]:7.2f} {modem[without_side]:8.2f} {modem[incremental]:12.2f}"
                      .format(**point), flush=True)
        if figure:
            _draw(figure, points, f"{title}: through the modem, with both directions counted")
    if arguments.json:
        output.print_json("compare", {"pe": arguments.pe, "channel": arguments.channel,
                                      "receiver_is_given": ["gains"], "points": points})
    return SUCCESS
