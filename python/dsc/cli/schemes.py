"""Each scheme's options for simulation, and the code and source that they describe."""

from argparse import ArgumentParser, Namespace
from dataclasses import dataclass
from typing import Any

from .. import _native
from . import options

# The options that belong to each scheme, with their defaults.
DEFAULTS: dict[str, dict[str, Any]] = {
    "dsttcm": {"mode": 1, "unpunctured": False, "pe": 0.1, "second_gain": None, "generators": None,
               "frame_bits": 12000, "channel": "rayleigh"},
    "incremental": {"mode": None, "frame_symbols": None, "modulation": None, "pe": 0.1,
                    "no_hint": False, "frame_bits": 12000, "channel": "rayleigh"},
    "utcm": {"bits": 2, "rho_space": 0.8, "rho_time": 0.8, "paper": False, "generators": None,
             "frame_bits": 12000, "channel": "rayleigh"},
    "ra": {"pe": 0.1, "rate": "1/3", "second_gain": 0, "frame_bits": None, "channel": "awgn"},
    "relay": {"location": "B", "stay": 0.5, "stay_1": None, "link_gains": None,
              "frame_bits": 10000, "channel": "awgn"},
}

# The relay paper's: gains in dB to and from the relay, and doping at the source and the relay.
LOCATIONS = {"A": (0, 0, 2, 2), "B": (21.19, 4.4, 1, 16), "C": (4.4, 21.19, 1, 16),
             "none": (-200, -200, 1, 16)}


@dataclass(frozen=True)
class Setup:
    code: _native.code
    settings: dict[str, Any]
    source: str
    crossover: float
    symbol_bits: int = 1
    rho_time: float = 0
    second_stream: Any = None


def add_arguments(parser: ArgumentParser) -> None:
    options.add_code(parser, "source bits per symbol, 1 to 4 (default: 1)", DEFAULTS)
    parser.add_argument("--pe", type=options.number(0, 0.5), metavar="P",
                        help="crossover probability (default: 0.1)")
    parser.add_argument("--no-hint", action="store_true",
                        help="incremental: do not design the code for --pe")
    parser.set_defaults(scheme="dsttcm")
    parser.add_argument("--second-gain", type=options.decibels, metavar="DB",
                        help="dsttcm and ra: the second source is sent too, this far above the SNR")
    parser.add_argument("--rate", choices=["1/3", "0.475", "compression"],
                        help="ra: which part of the paper's table (default: 1/3)")
    relay = parser.add_argument_group("relay")
    relay.add_argument("--location", choices=list(LOCATIONS), help="(default: B)")
    relay.add_argument("--link-gains", type=options.decibels, nargs=2, metavar="DB",
                       help="to and from the relay, in place of the location's")
    relay.add_argument("--stay", type=options.number(0, 1), metavar="P",
                       help="chance that a bit is followed by the same (default: 0.5)")
    relay.add_argument("--stay-1", type=options.number(0, 1), metavar="P",
                       help="that for a 1, if it differs")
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


def _dsttcm(mode: int, unpunctured: bool, pe: float, second_gain: float | None,
            generators: list[int] | None, frame_bits: int) -> dict[str, Any]:
    described = {"code": _native.dsttcm_code(mode, frame_bits, not unpunctured, generators),
                 "source": f"pe {pe:g}", "crossover": pe}
    if second_gain is not None:
        second = _native.dsttcm_code(mode, frame_bits, False, generators)
        described["second_stream"] = _native.second_stream(second, second_gain)
    return described


def _incremental(mode: int | None, frame_symbols: int | None, modulation: str | None, pe: float,
                 no_hint: bool, frame_bits: int) -> dict[str, Any]:
    hint = None if no_hint else pe
    return {"code": options.incremental_code(mode, frame_bits, frame_symbols, modulation, hint),
            "source": f"pe {pe:g}", "crossover": pe}


def _utcm(bits: int, rho_space: float, rho_time: float, paper: bool, generators: list[int] | None,
          frame_bits: int) -> dict[str, Any]:
    code = _native.utcm_code(bits, frame_bits, rho_space, rho_time, not paper, paper, generators)
    return {"code": code, "source": f"rho {rho_space:g} in space and {rho_time:g} in time",
            "crossover": (1 - rho_space) / 2, "symbol_bits": bits, "rho_time": rho_time}


def _ra(pe: float, rate: str, second_gain: float, frame_bits: int | None) -> dict[str, Any]:
    first, second = (_native.ra_code(rate, pe, which, frame_bits) for which in (False, True))
    return {"code": first, "source": f"pe {pe:g}", "crossover": pe,
            "second_stream": _native.second_stream(second, second_gain)}


def _relay(location: str, stay: float, stay_1: float | None, link_gains: list[float] | None,
           frame_bits: int) -> dict[str, Any]:
    *gains, source_doping, relay_doping = LOCATIONS[location]
    to_relay, from_relay = link_gains or gains
    stays = (stay, stay if stay_1 is None else stay_1)
    second = _native.relay_code(frame_bits, relay_doping, at_relay=True)
    return {"code": _native.relay_code(frame_bits, source_doping, False, *stays), "crossover": 0,
            "source": f"location {location}, stay {stays[0]:g} and {stays[1]:g}",
            "second_stream": _native.second_stream(second, from_relay, to_relay, *stays)}


BUILDERS: dict[str, Any] = {"dsttcm": _dsttcm, "incremental": _incremental, "utcm": _utcm,
                            "ra": _ra, "relay": _relay}


def setup(scheme: str, **given: Any) -> Setup:
    settings = {**DEFAULTS[scheme], **given}
    own = {name: value for name, value in settings.items() if name != "channel"}
    return Setup(settings=settings, **BUILDERS[scheme](**own))


def setup_from(arguments: Namespace) -> Setup:
    """Also sets arguments.channel, whose default is the scheme's."""
    settings = _settings(arguments)
    arguments.channel = settings["channel"]
    return setup(arguments.scheme, **settings)
