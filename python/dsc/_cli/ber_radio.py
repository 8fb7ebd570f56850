# SPDX-License-Identifier: GPL-3.0-or-later
"""The part of `ber` that measures through real radios."""

import math
import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import ExitStack, suppress

from .._link.radios.radio import Gain
from .._link.transceiver import running
from .._workbench.air_bench import TOLERANCE_DB, AirBench, NoSignal
from .._workbench.experiment import Experiment
from .._workbench.runner import Runner, Stop
from .._workbench.workers import launched_as_ranks
from . import SUCCESS, options, output, radio_options
from .reception import Reception
from .schemes import RA_RATES

NEEDING_RADIO = ("tx_radio", "only", "gain_sweep", "sample_rate", "symbol_rate", "sps")


def add_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(
        "real radios", "With --snr, noise is added at the receiver to make up each SNR. Without, "
                       "it is measured.")
    group.add_argument("--radio", metavar="RADIO",
                       help=f"that sends and listens: {radio_options.RADIO_HELP}")
    group.add_argument("--tx-radio", metavar="RADIO", help="a second on this host, which sends")
    group.add_argument("--only", choices=["send", "receive"],
                       help="this host's part; the other needs the same code, source and --seed")
    radio_options.add_gain_sweep(group)
    group.add_argument("--timeout", type=options.number(1e-3, 1e7), default=60, metavar="S",
                       help="how long --only receive waits for a burst (default: 60)")
    radio_options.add_tuning(group, "to listen on, such as RX2", ("--sample-rate",))
    radio_options.add_amplitude(group)


def _take_rate(arguments: Namespace) -> None:
    """--rate is the repeat-accumulate code's here, but the radio's in every other command."""
    if arguments.rate in (None, *RA_RATES):
        return
    if not arguments.radio or arguments.sample_rate:
        raise ValueError(f"--rate must be one of {', '.join(RA_RATES)}, not {arguments.rate!r}")
    arguments.sample_rate, arguments.rate = radio_options.hertz(arguments.rate), None


def settings_from(arguments: Namespace, is_search: bool) -> dict[str, str]:
    """Empty for a simulation."""
    _take_rate(arguments)
    if not arguments.radio:
        if flag := options.first_given(arguments, NEEDING_RADIO):
            raise ValueError(f"{flag} needs --radio")
        return {}
    adds_noise = arguments.snr is not None or is_search
    refusals = {
        "--replay does not go with --radio": arguments.replay is not None,
        "one process has the radio, so --radio does not go with MPI":
            launched_as_ranks() and not arguments.no_mpi,
        "--gain-sweep measures each SNR: leave out --snr and targets":
            arguments.gain_sweep and adds_noise,
        "--gain-sweep and --tx-radio need both ends on this host":
            arguments.only and (arguments.gain_sweep or arguments.tx_radio),
        "--only send has no result to keep or draw":
            arguments.only == "send" and (arguments.out or arguments.plot)}
    for reason in (reason for reason, applies in refusals.items() if applies):
        raise ValueError(reason)
    name = " to ".join(filter(None, [arguments.tx_radio, arguments.radio]))
    return {"radio": radio_options.describe(arguments, name),
            "snr_by": "added noise" if adds_noise else "the gain"}


def sweep_gain(runner: Runner, bench: AirBench, gains: list[Gain] | None, stop: Stop
               ) -> list[float]:
    """Gives the points' SNRs. One that is nearly a point's of before goes on with that."""
    amplifier = bench.air.radio.sending and bench.air.radio.sending.amplifier
    if gains and not amplifier:
        raise ValueError("--gain-sweep needs a USRP or a Soapy radio")
    snrs = set()
    for gain in gains or [Gain(0)]:
        if gains and amplifier:
            amplifier.set(amplifier.decibels_for(gain))
        if (reach := bench.measure_reach()) is None:
            if gains and amplifier:
                print(f"Nothing is heard at a gain of {amplifier.decibels_for(gain):g} dB.",
                      file=sys.stderr)
            continue
        distance, snr = min([(abs(known - reach), known) for known in runner.result.points],
                            default=(math.inf, 0.0))
        snr = snr if distance <= TOLERANCE_DB else round(reach, 2)
        runner.sweep([snr], stop)
        snrs.add(snr)
    if not snrs:
        raise NoSignal("none of the test bursts was heard")
    return sorted(snrs)


def _send_alone(bench: AirBench, arguments: Namespace) -> int:
    print("Sending. Ctrl-C ends.", file=sys.stderr, flush=True)
    frames, deadline = 0, time.monotonic() + (arguments.seconds or math.inf)
    with suppress(KeyboardInterrupt):
        while time.monotonic() < deadline:
            bench.run(0, range(frames, frames + 1))
            frames += 1
    if arguments.json:
        output.print_json("ber sender", {"frames": frames})
    else:
        print(f"Sent {frames} frames")
    return SUCCESS


def _measure(bench: AirBench, arguments: Namespace, measure: Callable[[AirBench], int]) -> int:
    try:
        if arguments.snr:
            bench.require(max(arguments.snr))
        return measure(bench)
    except NoSignal:
        print(*Reception(bench.watch, bench.sps).lines(), sep="\n", file=sys.stderr)
        raise


def run(experiment: Experiment, arguments: Namespace, measure: Callable[[AirBench], int]) -> int:
    sends_on = None if arguments.only == "receive" else arguments.tx_radio or arguments.radio
    listens_on = None if arguments.only == "send" else arguments.radio
    with ExitStack() as stack:
        radio = radio_options.open_bench(arguments, stack, sends_on, listens_on)
        bench = AirBench(experiment, stack.enter_context(running(radio, drops=True)),
                         arguments.amplitude, arguments.timeout)
        status = (_measure(bench, arguments, measure) if listens_on else
                  _send_alone(bench, arguments))
    return status
