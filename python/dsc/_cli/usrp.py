"""Opening a USRP, and telling the user what it really did."""

import os
import sys
from argparse import ArgumentParser, Namespace
from typing import Any

from . import options


def add_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("radio")
    hertz = options.number(1, 1e12)
    group.add_argument("--freq", type=hertz, metavar="HZ", help="needed with --usrp")
    group.add_argument("--rate", type=hertz, default=1e6, metavar="HZ",
                       help="samples per second (default: 1e6)")
    group.add_argument("--gain", type=options.number(-100, 200), default=0, metavar="DB",
                       help="(default: 0)")
    group.add_argument("--antenna", metavar="NAME")
    group.add_argument("--lo-offset", type=options.number(-1e9, 1e9), metavar="HZ",
                       help="keeps the LO out of the signal (default: the sample rate)")
    group.add_argument("--clock-source", metavar="NAME", help="such as internal or external")


def _choose(what: str, name: str, known: list[str]) -> str:
    if name not in known:
        raise ValueError(f"the device has no {what} {name!r}, only {', '.join(known)}")
    return name


def _tell_if_changed(what: str, asked: float, got: float, tolerance: float, unit: str) -> None:
    if abs(got - asked) > tolerance:
        print(f"The device changed the {what} from {asked:.10g} to {got:.10g} {unit}.",
              file=sys.stderr)


def _configure(device: Any, uhd: Any, arguments: Namespace) -> None:
    if arguments.clock_source:
        device.set_clock_source(
            _choose("clock source", arguments.clock_source, device.get_clock_sources(0)), 0)
    if arguments.antenna:
        device.set_antenna(_choose("antenna", arguments.antenna, device.get_antennas(0)), 0)
    device.set_samp_rate(arguments.rate)
    lo_offset = arguments.rate if arguments.lo_offset is None else arguments.lo_offset
    device.set_center_freq(uhd.tune_request(arguments.freq, lo_offset), 0)
    device.set_gain(arguments.gain, 0)
    _tell_if_changed("sample rate", arguments.rate, device.get_samp_rate(), 1e-6 * arguments.rate,
                     "Hz; the other end needs the same")
    _tell_if_changed("frequency", arguments.freq, device.get_center_freq(0), 10, "Hz")
    _tell_if_changed("gain", arguments.gain, device.get_gain(0), 0.01, "dB")


def open_device(arguments: Namespace, transmit: bool) -> Any:
    if arguments.freq is None:
        raise ValueError("--usrp needs --freq; there is no default frequency")
    os.environ.setdefault("UHD_LOG_CONSOLE_LEVEL", "error")
    from gnuradio import uhd  # slow to import

    stream = uhd.stream_args(cpu_format="fc32", channels=[0])
    try:
        device = (uhd.usrp_sink(arguments.usrp, stream, "") if transmit else
                  uhd.usrp_source(arguments.usrp, stream))
        _configure(device, uhd, arguments)
    except RuntimeError as error:
        if "No devices found" in str(error):
            raise ValueError(f"no USRP was found for --usrp {arguments.usrp!r}; uhd_find_devices "
                             "lists those that UHD sees") from error
        raise ValueError(f"the USRP failed: {error}") from error
    return device
