# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that describe an experiment."""

from argparse import ArgumentError, ArgumentParser, ArgumentTypeError, Namespace
from contextlib import suppress
from typing import Any

from .._codes import MAKERS
from .._workbench.experiment import COMMON, UNITS
from .._workbench.schemes import DEFAULTS, LOCATIONS
from . import options

RA_RATES = ["1/3", "0.475", "compression"]
LEAST_SAMPLE_RATE = 1000


class _RatesOrHertz(list[str]):
    def __contains__(self, text: object) -> bool:
        with suppress(ArgumentTypeError):
            return text in RA_RATES or options.hertz(LEAST_SAMPLE_RATE, 1e12)(str(text)) > 0
        return False


def add_arguments(parser: ArgumentParser, has_radio: bool = False) -> None:
    parser.add_argument("--snr-unit", choices=list(UNITS), default="es",
                        help="energy per channel symbol (default), or per source bit")
    parser.add_argument("--iterations", type=options.integer(1, 1000), metavar="N",
                        help="at most (default: the code's own, and a rescue if that nearly works)")
    options.add_code(parser, "source bits per symbol, 1 to 4 (default: 1)", DEFAULTS)
    parser.add_argument("--pe", "--crossover", type=options.number(0, 0.5), metavar="P",
                        help="crossover probability (default: 0.1, and 0.5 for uncoded)")
    parser.add_argument("--no-hint", action="store_true",
                        help="incremental: do not design the code for --pe")
    parser.add_argument("--no-heavy", dest="heavy", action="store_false", default=None,
                        help="incremental: keep to the faster designs, as incremental_code() does")
    parser.add_argument("--second-gain", type=options.decibels, metavar="DB",
                        help="dsttcm and ra: the second source is sent too, this far above the SNR")
    parser.add_argument("--rate", choices=_RatesOrHertz(RA_RATES) if has_radio else RA_RATES,
                        help="ra: which part of the paper's table (default: 1/3)" +
                        has_radio * "; a radio's sample rate is taken too")
    relay = parser.add_argument_group("relay")
    relay.add_argument("--location", choices=list(LOCATIONS),
                       help="of the relay, as in the paper (default: B)")
    relay.add_argument("--link-gains", type=options.decibels, nargs=2, metavar="DB",
                       help="to and from the relay, in place of the location's")
    relay.add_argument("--stay", type=options.number(0, 1), metavar="P",
                       help="chance that a bit is followed by the same (default: 0.5)")
    relay.add_argument("--stay-1", type=options.number(0, 1), metavar="P",
                       help="that for a 1, if it differs")
    utcm = parser.add_argument_group("utcm")
    utcm.add_argument("--bits", type=options.integer(1, 4), metavar="N",
                      help="in a source symbol (default: 2)")
    for name, what in (("space", "the side information"), ("time", "the symbol before")):
        utcm.add_argument(f"--rho-{name}", type=options.number(0, 1), metavar="R",
                          help=f"correlation with {what} (default: 0.8)")
    utcm.add_argument("--paper", action="store_true", help="the paper's labels and schedule")
    for scheme, maker in MAKERS.items():
        for name, value in maker.defaults.items():
            with suppress(ArgumentError):  # another code has an option of that name, and shares it
                parser.add_argument(f"--{name.replace('_', '-')}", type=type(value),
                                    help=f"{scheme}: an option of the code (default: {value})")
    options.add_channel(parser, usual="rayleigh, and awgn for ra and relay")
    parser.set_defaults(scheme="dsttcm", frame_bits=None, channel=None)


def settings_from(arguments: Namespace) -> dict[str, Any]:
    names = {"scheme", *COMMON, *(name for defaults in DEFAULTS.values() for name in defaults)}
    return {name: value for name, value in vars(arguments).items()
            if name in names and value is not None
            and (value is not False or name in ("fixed_point", "heavy"))}
