# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that name and tune a radio."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from .._link.radios import open_radio
from .._link.radios.radio import USUAL_RATE, USUAL_SPS, Gain, Port, Radio, Tuning
from . import options

RADIO_HELP = "uhd:ARGS, soapy:ARGS, zmq:OUT,IN or emulator[:ADDRESS]"
ONE_WAY_TIMEOUT = 60

hertz = options.hertz(1, 1e12)


def gain(text: str) -> Gain:
    if text.endswith("%"):
        return Gain(options.number(0, 100)(text[:-1]) / 100, is_share=True)
    return Gain(options.number(-100, 200)(text.lower().removesuffix("db")))


def _gains(text: str) -> list[Gain]:
    is_share = "%" in text
    values = options.snr_list(text.replace("%", ""))
    if is_share and not all(0 <= value <= 100 for value in values):
        raise ArgumentTypeError(f"shares must be from 0% to 100%, not {text!r}")
    return [Gain(value / 100 if is_share else value, is_share) for value in values]


def add_gain_sweep(group: Any) -> None:
    group.add_argument("--gain-sweep", type=_gains, metavar="LIST",
                       help="a point at each transmit gain: 10:30:2, or 20%%:60%%:5%%")


def add_amplitude(group: Any) -> None:
    group.add_argument("--amplitude", type=options.number(1e-6, 1), default=0.8, metavar="A",
                       help="the most that I or Q may reach (default: 0.8)")


def add_symbol_rate(group: Any) -> None:
    choice = group.add_mutually_exclusive_group()
    choice.add_argument("--symbol-rate", type=hertz, metavar="HZ",
                        help="the same at both ends (default: half the sample rate; a receiver "
                             "also finds a sender at the default rate)")
    choice.add_argument("--sps", type=options.integer(2, 8), metavar="N",
                        help="the same as whole samples per symbol, 2 to 8")


def add_tuning(group: Any, antenna_help: str = "such as TX/RX or RX2",
               rate_flags: tuple[str, ...] = ("--rate", "--sample-rate")) -> None:
    group.add_argument("--freq", type=hertz, metavar="HZ", help="such as 915M; there is no default")
    if rate_flags:  # or the command has the rates already
        group.add_argument(*rate_flags, dest="sample_rate", type=hertz, metavar="HZ",
                           help="samples per second (default: 1e6)")
        add_symbol_rate(group)
    group.add_argument("--tx-gain", type=gain, metavar="GAIN",
                       help="in dB, or a share of the device's range such as 70%% (default: 0%%)")
    group.add_argument("--rx-gain", type=gain, metavar="GAIN", help="likewise (default: 50%%)")
    group.add_argument("--gain", type=gain, metavar="GAIN", help="for both of those")
    group.add_argument("--antenna", metavar="NAME", help=antenna_help)
    group.add_argument("--tx-antenna", metavar="NAME",
                       help="to send on, such as BAND1, where --antenna is the one to listen on")
    group.add_argument("--lo-offset", type=options.hertz(-1e9, 1e9), metavar="HZ",
                       help="keeps the LO out of the signal (default: on a USRP, the sample rate)")
    group.add_argument("--clock-source", metavar="NAME", help="such as internal or external")


def add_one_way(parser: ArgumentParser, choices: Any) -> None:
    """`choices` is a group of which the user takes one."""
    choices.add_argument("--radio", metavar="RADIO", help=RADIO_HELP)
    add_tuning(parser.add_argument_group("radio"))


def add_two_way(parser: ArgumentParser) -> None:
    parser.add_argument("--radio", metavar="RADIO", required=True, help=RADIO_HELP)
    parser.add_argument("--timeout", type=options.number(1e-3, 1e7), default=60, metavar="S",
                        help="how long to wait without hearing the other end (default: 60)")
    options.add_key(parser)
    group = parser.add_argument_group("radio")
    add_tuning(group, "to listen on (default: TX/RX, if both directions share a frequency)")
    group.add_argument("--return-radio", metavar="RADIO", help="for the receiver's requests")
    group.add_argument("--return-freq", type=hertz, metavar="HZ",
                       help="for those (default: --freq)")
    add_amplitude(group)


def tuning_from(arguments: Namespace, sends: bool, timeout: float = ONE_WAY_TIMEOUT,
                is_two_way: bool = False) -> Tuning:
    return Tuning(arguments.sample_rate or USUAL_RATE, timeout, is_two_way, arguments.sps,
                  arguments.symbol_rate, arguments.freq,
                  (arguments.tx_gain if sends else arguments.rx_gain) or arguments.gain,
                  sends and arguments.tx_antenna or arguments.antenna, arguments.lo_offset,
                  arguments.clock_source)


def describe(arguments: Namespace, name: str) -> str:
    return f"{name} at {arguments.freq / 1e6:g} MHz" if arguments.freq else name


def open_one_way(arguments: Namespace, stack: ExitStack, sends: bool) -> Port:
    tuning = tuning_from(arguments, sends)
    radio = open_radio(arguments.radio, tuning if sends else None, None if sends else tuning, stack)
    port = radio.sending or radio.listening
    assert port
    return port


def open_bench(arguments: Namespace, stack: ExitStack, sends_on: str | None,
               listens_on: str | None) -> Radio:
    """For measurements. With both, --antenna is the listener's."""
    sending, listening = (tuning_from(arguments, sends) for sends in (True, False))
    if listens_on:
        sending = replace(sending, antenna=arguments.tx_antenna)
    if sends_on and sends_on == listens_on:
        return open_radio(sends_on, sending, listening, stack)
    return Radio(open_radio(sends_on, sending, None, stack).sending if sends_on else None,
                 open_radio(listens_on, None, listening, stack).listening if listens_on else None)


def open_two_way(arguments: Namespace, stack: ExitStack, is_sender: bool) -> tuple[Port, Port]:
    """The port that sends, and the one that listens."""
    sending, listening = (tuning_from(arguments, sends, arguments.timeout, is_two_way=True)
                          for sends in (True, False))
    sending = replace(sending, antenna=arguments.tx_antenna)
    forward, back = (sending, listening) if is_sender else (listening, sending)
    back = replace(back, freq=arguments.return_freq or arguments.freq)
    return_radio = arguments.return_radio or arguments.radio
    if return_radio != arguments.radio and return_radio.startswith("zmq:"):
        # It has no sample rate of its own, and the two ends' radios may differ in theirs.
        back = replace(back, sps=arguments.sps or USUAL_SPS, symbol_rate=None)
    sending, listening = (forward, back) if is_sender else (back, forward)
    sends_on, listens_on = (arguments.radio, return_radio)[::1 if is_sender else -1]
    if sends_on == listens_on:
        radio = open_radio(sends_on, sending, listening, stack)
    else:
        radio = Radio(open_radio(sends_on, sending, None, stack).sending,
                      open_radio(listens_on, None, listening, stack).listening)
    assert radio.sending and radio.listening
    return radio.sending, radio.listening
