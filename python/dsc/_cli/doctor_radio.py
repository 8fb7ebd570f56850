# SPDX-License-Identifier: GPL-3.0-or-later
"""Check the installation or a radio, and print the fix for each fault."""

import time
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import blocks, gr

from .. import _native
from .._formats.figures import figure_file, plain
from .._link.flowgraph import run_to_end
from .._link.radios.radio import USUAL_SPS, likely_sps
from .._link.transceiver import Transceiver, running
from . import doctor, options, radio_options
from .reception import Reception

TEST_FRAME_BITS = 4000
# Between test bursts, so that the noise floor shows; and after one that was not heard.
PAUSE_SECONDS, PATIENCE_SECONDS = 0.05, 1


def add_arguments(parser: ArgumentParser) -> None:
    doctor.add_arguments(parser)
    parser.add_argument("--radio", metavar="RADIO",
                        help="in place of the installation, check what this radio hears of "
                             f"gr_dsc tx: {radio_options.RADIO_HELP}")
    group = parser.add_argument_group("radio")
    group.add_argument("--cable", action="store_true",
                       help="send test bursts too, for a radio that is cabled to itself "
                            "(implied by --tx-gain)")
    group.add_argument("--seconds", type=options.number(0.01, 3600), default=5, metavar="S",
                       help="how long to listen (default: 5)")
    group.add_argument("--plot", type=Path, metavar="FILE",
                       help="draw spectrum and constellation as .png, .svg or .pdf")
    radio_options.add_tuning(group)
    radio_options.add_amplitude(group)


def _test_burst(sps: float, amplitude: float) -> Any:
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    bits = np.random.default_rng(0).integers(0, 2, TEST_FRAME_BITS).tolist()
    code = _native.dsttcm_code(1, TEST_FRAME_BITS, False)
    bursts = _native.burst_transmitter(sps, amplitude)
    graph.connect(blocks.vector_source_b(bits), _native.transmitter(code), bursts, sink)
    run_to_end(graph)
    return np.array(sink.data(), np.complex64)


def _examine(air: Transceiver, arguments: Namespace) -> tuple[Reception, Any]:
    """With the symbols of the latest payload."""
    listening, sending = air.radio.listening, air.radio.sending
    assert listening
    burst: Any = _test_burst(sending.sps or USUAL_SPS, arguments.amplitude) if sending else None
    watch = listening.watch()
    search = _native.rate_search([listening.sps] if listening.sps else likely_sps(listening.rate))
    sps, figures, symbols, delays = listening.sps or USUAL_SPS, None, None, []
    due, end = 0.0, time.monotonic() + arguments.seconds
    while time.monotonic() < end:
        if sending and time.monotonic() > due:
            air.send(burst)
            due = air.on_air_until + PATIENCE_SECONDS
        piece = air.listen()
        if not piece or not (found := search.feed(watch.see(piece.samples, piece.follows_gap))):
            continue
        sps, figures = found["sps"], found["figures"]
        symbols = found["symbols"] if len(found["symbols"]) else symbols
        if sending and len(found["symbols"]):
            ago = (watch.levels()["samples"] - found["sample"]) / listening.rate
            delays.append(piece.arrived - ago - air.on_air_until + len(burst) / sending.rate)
            due = time.monotonic() + PAUSE_SECONDS
    latency = max(float(np.median(delays)), 0) if delays else None
    return Reception(watch, sps, figures, latency), symbols


def _draw(figure: Any, reception: Reception, symbols: Any, title: str) -> None:
    spectrum, points = figure.subplots(1, 2, width_ratios=[3, 2])
    levels, rate = reception.levels["spectrum_db"].copy(), reception.watch.rate or 1
    middle = len(levels) // 2
    levels[middle - 1:middle + 2] = np.nan  # where the DC offset was taken out
    spectrum.plot(np.linspace(-rate / 2e3, rate / 2e3, len(levels), endpoint=False), levels)
    spectrum.set(title="Mean spectrum", xlabel="From the centre (kHz)", ylabel="Level (dB)")
    spectrum.grid(alpha=0.3)
    points.set(title="No burst was heard", xlabel="I", ylabel="Q", aspect="equal",
               xlim=(-2, 2), ylim=(-2, 2))
    if symbols is not None:
        points.plot(symbols.real, symbols.imag, ".", markersize=2, alpha=0.5)
        points.set_title("Constellation of the latest burst")
    figure.suptitle(plain(title))


def run(arguments: Namespace) -> int:
    if not arguments.radio:
        if flag := options.first_given(arguments, ("cable", "plot")):
            raise ValueError(f"{flag} needs --radio")
        return doctor.run(arguments)
    with ExitStack() as stack:
        figure = arguments.plot and stack.enter_context(figure_file(arguments.plot, 10, 4))
        sends_on = arguments.radio if arguments.cable or arguments.tx_gain else None
        radio = radio_options.open_bench(arguments, stack, sends_on, arguments.radio)
        with running(radio) as air:
            reception, symbols = _examine(air, arguments)
        if figure:
            _draw(figure, reception, symbols, radio_options.describe(arguments, arguments.radio))
    return doctor.report(reception.findings(), arguments.json, radio=reception.as_json())
