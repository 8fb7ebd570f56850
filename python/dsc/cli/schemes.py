"""Each scheme's options for simulation, and the code and source that they describe."""

from argparse import ArgumentParser, Namespace
from dataclasses import dataclass
from typing import Any

from .. import _native
from . import options

# The options that belong to each scheme, with their defaults.
DEFAULTS: dict[str, dict[str, Any]] = {
    "dsttcm": {"mode": 1, "unpunctured": False, "pe": 0.1},
    "utcm": {"bits": 2, "rho_space": 0.8, "rho_time": 0.8, "paper": False},
}


@dataclass(frozen=True)
class Setup:
    code: _native.code
    settings: dict[str, Any]
    source: str
    crossover: float
    symbol_bits: int = 1
    rho_time: float = 0


def add_arguments(parser: ArgumentParser) -> None:
    options.add_code(parser, "dsttcm: source bits per symbol, 1 to 4 (default: 1)", DEFAULTS)
    parser.add_argument("--pe", type=options.number(0, 0.5), metavar="P",
                        help="dsttcm: crossover probability of the side information (default: 0.1)")
    utcm = parser.add_argument_group("utcm")
    utcm.add_argument("--bits", type=options.integer(1, 4), metavar="N",
                      help="in a source symbol (default: 2)")
    for name in ("--rho-space", "--rho-time"):
        utcm.add_argument(name, type=options.number(0, 1), metavar="R", help="(default: 0.8)")
    utcm.add_argument("--paper", action="store_true", help="the paper's labels and schedule")


def _settings(arguments: Namespace) -> dict[str, Any]:
    given = {name: value for defaults in DEFAULTS.values() for name in defaults
             if (value := getattr(arguments, name)) is not None and value is not False}
    for name in sorted(given.keys() - DEFAULTS[arguments.scheme].keys()):
        raise ValueError(f"--{name.replace('_', '-')} does not go with --scheme {arguments.scheme}")
    return {**DEFAULTS[arguments.scheme], **given}


def setup_from(arguments: Namespace) -> Setup:
    settings = _settings(arguments)
    if arguments.scheme == "dsttcm":
        return Setup(options.code_from(arguments), settings, f"pe {settings['pe']:g}",
                     settings["pe"])
    bits, space, time, paper = settings.values()
    code = _native.utcm_code(bits, arguments.frame_bits, space, time, not paper, paper,
                             arguments.generators)
    return Setup(code, settings, f"rho {space:g} in space and {time:g} in time", (1 - space) / 2,
                 bits, time)
