"""The options that name and tune a radio."""

from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from .._link.radios import open_radio
from .._link.radios.radio import Radio, Tuning
from . import options

RADIO_HELP = "uhd:ARGS, zmq:OUT,IN or emulator[:ADDRESS]"
ONE_WAY_TIMEOUT = 60

hertz = options.hertz(1, 1e12)
_gain = options.number(-100, 200)


def add_rate(group: Any) -> None:
    group.add_argument("--rate", type=hertz, default=1e6, metavar="HZ",
                       help="samples per second (default: 1e6)")


def add_amplitude(group: Any) -> None:
    group.add_argument("--amplitude", type=options.number(1e-6, 1), default=0.8, metavar="A",
                       help="the most that I or Q may reach (default: 0.8)")


def _add_tuning(group: Any, antenna_help: str = "such as TX/RX or RX2") -> None:
    group.add_argument("--freq", type=hertz, metavar="HZ", help="such as 915M; needed with a USRP")
    add_rate(group)
    group.add_argument("--gain", type=_gain, default=0, metavar="DB",
                       help="of the USRP (default: 0)")
    group.add_argument("--antenna", metavar="NAME", help=antenna_help)
    group.add_argument("--lo-offset", type=options.hertz(-1e9, 1e9), metavar="HZ",
                       help="keeps the LO out of the signal (default: the sample rate)")
    group.add_argument("--clock-source", metavar="NAME", help="such as internal or external")


def add_one_way(parser: ArgumentParser, choices: Any) -> None:
    """`choices` is a group of which the user takes one."""
    choices.add_argument("--radio", metavar="RADIO", help=RADIO_HELP)
    choices.add_argument("--usrp", dest="radio", type="uhd:{}".format, metavar="ARGS",
                         help="the same as --radio uhd:ARGS")
    _add_tuning(parser.add_argument_group("radio"))


def add_two_way(parser: ArgumentParser) -> None:
    parser.add_argument("--radio", metavar="RADIO", required=True, help=RADIO_HELP)
    parser.add_argument("--timeout", type=options.number(1e-3, 1e7), default=60, metavar="S",
                        help="how long to wait without hearing the other end (default: 60)")
    group = parser.add_argument_group("radio")
    _add_tuning(group, "to listen on (default: TX/RX, if both directions share a frequency)")
    group.add_argument("--tx-gain", type=_gain, metavar="DB", help="to send (default: --gain)")
    group.add_argument("--rx-gain", type=_gain, metavar="DB", help="to listen (default: --gain)")
    group.add_argument("--return-radio", metavar="RADIO", help="for the receiver's requests")
    group.add_argument("--return-freq", type=hertz, metavar="HZ",
                       help="for those (default: --freq)")
    options.add_sps(group, 2)
    add_amplitude(group)


def _tuning(arguments: Namespace, timeout: float, is_two_way: bool) -> Tuning:
    return Tuning(arguments.rate, arguments.sps or 2, timeout, is_two_way, arguments.freq,
                  arguments.gain, arguments.antenna, arguments.lo_offset, arguments.clock_source)


def open_one_way(arguments: Namespace, stack: ExitStack, sends: bool) -> Radio:
    tuning = _tuning(arguments, ONE_WAY_TIMEOUT, is_two_way=False)
    return open_radio(arguments.radio, tuning if sends else None, None if sends else tuning, stack)


def open_two_way(arguments: Namespace, stack: ExitStack, is_sender: bool) -> Radio:
    tuning = _tuning(arguments, arguments.timeout, is_two_way=True)
    forward = (arguments.radio, arguments.freq)
    back = (arguments.return_radio or arguments.radio, arguments.return_freq or arguments.freq)
    (sends_on, sends_at), (listens_on, listens_at) = (
        (forward, back) if is_sender else (back, forward))
    tx_gain, rx_gain = (tuning.gain if gain is None else gain
                        for gain in (arguments.tx_gain, arguments.rx_gain))
    sending = replace(tuning, freq=sends_at, gain=tx_gain, antenna=None)
    listening = replace(tuning, freq=listens_at, gain=rx_gain)
    if sends_on == listens_on:
        return open_radio(sends_on, sending, listening, stack)
    out = open_radio(sends_on, sending, None, stack)
    return Radio(out.sink, open_radio(listens_on, None, listening, stack).source, out.rate)
