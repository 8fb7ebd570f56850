"""The options that describe the emulated air between two radios."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import fields

from .._link.simulated import Air
from . import options

# 10 Hz at the usual symbol rate: a walk, at 2.4 GHz.
USUAL_DOPPLER = 2e-5
FLAGS = {"sample_rate": "rate", "echo_db": "echo"}


def _outage(text: str) -> tuple[float, ...]:
    times = tuple(map(options.number(0, 1e7), text.split(":")))
    if len(times) not in (2, 3):
        raise ArgumentTypeError(f"must be AT:FOR or AT:FOR:EVERY, in seconds, not {text!r}")
    return (*times, 0)[:3]


def add_arguments(parser: ArgumentParser, title: str) -> None:
    group = parser.add_argument_group(title)
    group.add_argument("--rate", dest="sample_rate", type=options.hertz(1e3, 1e9), metavar="HZ",
                       help="samples per second (default: 1e6)")
    group.add_argument("--sps", type=options.integer(2, 8), metavar="N",
                       help="samples per symbol, 2 to 8 (default: 2)")
    group.add_argument("--carrier-offset", type=options.hertz(-1e9, 1e9), metavar="HZ",
                       help="between the ends (default: 2.4%% of the symbol rate)")
    group.add_argument("--clock-ppm", type=options.number(-1000, 1000), metavar="PPM",
                       help=f"between their clocks (default: {Air.clock_ppm:g})")
    group.add_argument("--latency", type=options.number(0, 1000), metavar="S",
                       help=f"each way (default: {Air.latency:g})")
    group.add_argument("--echo", dest="echo_db", type=options.number(-100, 0), metavar="DB",
                       help="the level of one that is 1.5 symbols late (default: none)")
    group.add_argument("--loss", type=options.number(0, 1), metavar="P",
                       help="the chance that a burst is not heard at all")
    group.add_argument("--outage", type=_outage, metavar="AT:FOR[:EVERY]",
                       help="in seconds from the first burst")


def _given(arguments: Namespace) -> dict[str, object]:
    return {field.name: value for field in fields(Air) if field.name != "channel" and
            (value := getattr(arguments, field.name, None)) is not None}


def flags_given(arguments: Namespace) -> list[str]:
    return [f"--{FLAGS.get(name, name).replace('_', '-')}" for name in _given(arguments)]


def air_from(arguments: Namespace, snr_db: float) -> Air:
    return Air(options.channel_from(arguments, snr_db), **_given(arguments))  # type: ignore


def describe(air: Air, arguments: Namespace) -> str:
    return (f"{options.describe_channel(arguments)} at {air.channel['snr_db']:g} dB; radios "
            f"{air.offset / 1e3:g} kHz and {air.clock_ppm:g} ppm apart, and "
            f"{1e3 * air.latency:g} ms each way")
