# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that describe the emulated air between two radios."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from .._formats.recording import open_recording
from .._link.radios.radio import sps_for
from .._link.simulated import Air, IdealAir
from . import options, radio_options

# 10 Hz at the usual symbol rate: a walk, at 2.4 GHz.
USUAL_DOPPLER = 2e-5
LONGEST_INTERFERENCE = 1 << 25  # samples
FLAGS = {"sample_rate": "rate", "echo_db": "echo", "clips_at": "overdrive"}
DERIVING = ("symbol_rate", "doppler_hz", "interference_level")

_level = options.number(-100, 100)
_seconds = options.number(0, 1e7)


def _parts(text: str, form: str, *parsers: Any) -> tuple[float, ...]:
    """Those in brackets in `form` are 0 if left out."""
    words = text.split(":")
    if not len(parsers) - form.count("[") <= len(words) <= len(parsers):
        raise ArgumentTypeError(f"must be {form}, not {text!r}")
    return tuple(parse(word) for parse, word in zip(parsers, [*words, "0"]))


def _outage(text: str) -> tuple[float, ...]:
    return _parts(text, "AT:FOR[:EVERY]", _seconds, _seconds, _seconds)


def _tone(text: str) -> tuple[float, ...]:
    level, hertz = _parts(text, "DB:HZ", _level, options.hertz(-1e9, 1e9))
    return level, hertz or 1e-9  # since 0 would leave it out


def _pulses(text: str) -> tuple[float, ...]:
    return _parts(text, "DB:FOR:EVERY", _level, _seconds, _seconds)


def _overdrive(text: str) -> float:
    return float(10 ** (-_level(text) / 20))


def add_arguments(parser: ArgumentParser, title: str) -> None:
    group = parser.add_argument_group(title)
    group.add_argument("--rate", "--sample-rate", dest="sample_rate", type=options.hertz(1e3, 1e9),
                       metavar="HZ", help="samples per second (default: 1e6)")
    radio_options.add_symbol_rate(group)
    group.add_argument("--carrier-offset", type=options.hertz(-1e9, 1e9), metavar="HZ",
                       help="between the ends (default: 2.4%% of the symbol rate)")
    group.add_argument("--clock-ppm", type=options.number(-1000, 1000), metavar="PPM",
                       help=f"between their clocks (default: {Air.clock_ppm:g})")
    group.add_argument("--latency", type=options.number(0, 1000), metavar="S",
                       help=f"each way (default: {Air.latency:g})")
    group.add_argument("--turn-on", type=options.number(0, 1), metavar="S",
                       help="that a transmitter takes to come on, such as 400e-6; it then holds "
                            "back a burst's last 19 samples too (default: 0)")
    group.add_argument("--swap-iq", action="store_const", const=True,
                       help="every radio hears I and Q exchanged")
    group.add_argument("--overdrive", dest="clips_at", type=_overdrive, metavar="DB",
                       help="a burst's mean power over the level at which radios clip")
    room = parser.add_argument_group("the room, with levels over a burst's")
    room.add_argument("--echo", dest="echo_db", type=options.number(-100, 0), metavar="DB",
                      help="the level of one that is 1.5 symbols late (default: none)")
    room.add_argument("--profile", choices=["epa", "eva", "etu"],
                      help="3GPP's echoes, each with Rayleigh fading of its own")
    room.add_argument("--doppler-hz", type=options.hertz(0, 1e6), metavar="HZ",
                      help="in place of --doppler; 0 holds the fading still")
    room.add_argument("--tone", type=_tone, metavar="DB:HZ", help="a steady carrier")
    room.add_argument("--pulses", type=_pulses, metavar="DB:FOR:EVERY",
                      help="of noise, in seconds, such as 20:400e-6:0.03")
    room.add_argument("--interference", type=Path, metavar="RECORDING",
                      help="played in a loop at this sample rate")
    room.add_argument("--interference-level", type=_level, metavar="DB",
                      help="its mean power (default: 0)")
    room.add_argument("--loss", type=options.number(0, 1), metavar="P",
                      help="the chance that a burst is not heard at all")
    room.add_argument("--outage", type=_outage, metavar="AT:FOR[:EVERY]",
                      help="in seconds from the first burst")


def _given(arguments: Namespace) -> dict[str, Any]:
    names = [field.name for field in fields(Air) if field.name != "channel"]
    return {name: value for name in (*names, *DERIVING)
            if (value := getattr(arguments, name, None)) is not None}


def flags_given(arguments: Namespace) -> list[str]:
    return [f"--{FLAGS.get(name, name).replace('_', '-')}" for name in _given(arguments)]


def _samples_of(path: Path) -> Any:
    recording = open_recording(path)
    if not 1 <= recording.samples <= LONGEST_INTERFERENCE:
        raise ValueError(f"{path} must be a file of 1 to {LONGEST_INTERFERENCE:,} samples")
    return np.concatenate(list(recording.chunks()))


def air_from(arguments: Namespace, snr_db: float) -> Air:
    given, channel = _given(arguments), options.channel_from(arguments, snr_db)
    symbol_rate, doppler_hz, level = (given.pop(name, None) for name in DERIVING)
    rate = given.get("sample_rate", Air.sample_rate)
    if symbol_rate:
        given["sps"] = sps_for(rate, symbol_rate)
    if doppler_hz is not None:
        channel["doppler"] = doppler_hz * given.get("sps", Air.sps) / rate
    if "interference" in given:
        given["interference"] = (level or 0, _samples_of(given["interference"]))
    elif level is not None:
        raise ValueError("--interference-level needs --interference")
    return Air(channel, **given)


def describe(air: Air, arguments: Namespace, snrs_db: Sequence[float] = ()) -> str:
    channel = air.profile.upper() if air.profile else options.describe_channel(arguments)
    levels = ", ".join(f"{snr_db:g}" for snr_db in snrs_db) or f"{air.channel['snr_db']:g}"
    if isinstance(air, IdealAir):
        return f"ideal {channel} at {levels} dB; no modem, and the receiver is given the true gains"
    return (f"{channel} at {levels} dB; radios "
            f"{air.offset / 1e3:g} kHz and {air.clock_ppm:g} ppm apart, and "
            f"{1e3 * air.latency:g} ms each way")
