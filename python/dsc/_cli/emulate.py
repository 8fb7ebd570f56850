# SPDX-License-Identifier: GPL-3.0-or-later
"""Be the air between radios of the kind `emulator`, in real time."""

import math
import sys
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from .. import _signals
from .._formats.live_recording import live_recording
from .._formats.recording_output import RecordingNotes
from .._link.emulator import USUAL_HOST, USUAL_PORT, Emulator, listener
from . import SUCCESS, air_options, options, output


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--snr", type=options.decibels, metavar="DB", required=True,
                        help="Es/N0 of a burst at the usual amplitude")
    parser.add_argument("--listen", default="", metavar="ADDRESS",
                        help="[HOST:]PORT, or the path of a socket (default: "
                             f"{USUAL_HOST}:{USUAL_PORT}, on this machine alone)")
    parser.add_argument("--record", type=Path, metavar="X.sigmf-meta",
                        help="keep what one more radio would hear, for gr_dsc rx to replay")
    parser.add_argument("--seconds", type=options.number(1e-3, 1e7), default=math.inf, metavar="S",
                        help="run no longer (default: until Ctrl-C)")
    options.add_channel(parser, "awgn", air_options.USUAL_DOPPLER)
    air_options.add_arguments(parser, "radios")
    options.add_json(parser)


def run(arguments: Namespace) -> int:
    air = air_options.air_from(arguments, arguments.snr)
    medium = air.medium()
    with ExitStack() as stack:
        server = stack.enter_context(listener(arguments.listen))
        record = arguments.record and stack.enter_context(
            live_recording(arguments.record, RecordingNotes(air.sample_rate, air.sps),
                           partial(print, file=sys.stderr)))
        emulator = Emulator(medium, server, air.sample_rate, air.sps, record)
        _signals.end_gently(emulator.stop)
        place = server.last_endpoint.decode().partition("://")[2].removeprefix("./")
        print(f"Listening at {place}: {air_options.describe(air, arguments)}. Ctrl-C ends.",
              file=sys.stderr, flush=True)
        emulator.run(arguments.seconds)

    airtime = medium.airtime()
    result = {"bursts": airtime["bursts"], "air_symbols": int(airtime["samples"] / air.sps),
              "collisions": airtime["collisions"], "seconds": airtime["span"] / air.sample_rate,
              "busy": airtime["busy"] / max(airtime["span"], 1),
              "seconds_behind": emulator.pacer.lost_seconds}
    if arguments.json:
        output.print_json("emulate", result)
    else:
        print("Airtime:   {air_symbols:,} symbols in {bursts:,} bursts, of which {collisions:,} "
              "collided\nBusy:      {busy:.0%} of the {seconds:.2f} s from the first to the last"
              .format(**result))
    if behind := emulator.pacer.lost_seconds:
        print(f"It fell {behind:.1f} s behind real time; a lower --rate would keep up.",
              file=sys.stderr)
    return SUCCESS
