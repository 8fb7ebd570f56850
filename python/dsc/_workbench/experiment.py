"""All that decides a simulated frame, apart from its SNR and its number."""

import json
import math
from functools import cached_property
from typing import Any

from .. import _native
from .schemes import BUILDERS, DEFAULTS, Setup

COMMON: dict[str, Any] = {
    "k_factor": 4.0, "doppler": 1e-3, "seed": 0, "snr_unit": "es", "iterations": None,
    "estimate": False, "burst": False, "carrier_offset": 0.03, "clock_ppm": 25.0, "echo": None,
}
UNITS = {"es": "Es/N0", "eso": "Eso/N0"}


def _as_stored(settings: dict[str, Any]) -> dict[str, Any]:
    try:
        return dict(json.loads(json.dumps(settings, default=lambda x: x.tolist(), allow_nan=False)))
    except (AttributeError, ValueError) as error:
        raise ValueError("settings must be finite numbers, text or lists of them") from error


class Experiment:
    def __init__(self, /, scheme: str, **given: Any) -> None:
        if not isinstance(scheme, str) or scheme not in DEFAULTS:
            raise ValueError(f"scheme must be one of {', '.join(DEFAULTS)}, not {scheme!r}")
        defaults = {**DEFAULTS[scheme], **COMMON}
        given = {name: value for name, value in given.items() if value is not None}
        for name in sorted(given.keys() - defaults.keys()):
            raise ValueError(f"--{name.replace('_', '-')} does not go with --scheme {scheme}")
        self.settings = _as_stored({"scheme": scheme, **defaults, **given})
        if self.settings["snr_unit"] not in list(UNITS):
            raise ValueError(f"snr_unit must be es or eso, not {self.settings['snr_unit']!r}")
        if self.settings["echo"] is not None and not self.settings["burst"]:
            raise ValueError("--echo needs --burst")

    @cached_property
    def setup(self) -> Setup:
        scheme = self.settings["scheme"]
        return BUILDERS[scheme](**{name: self.settings[name] for name in DEFAULTS[scheme]
                                   if name != "channel"})

    @property
    def unit(self) -> str:
        return UNITS[self.settings["snr_unit"]]

    @property
    def senders(self) -> int:
        second = self.setup.second
        return 2 if second and second.relay_gain_db is None else 1

    def receiver_is_given(self) -> list[str]:
        burst, estimate = self.settings["burst"], self.settings["estimate"]
        relayed = self.settings["scheme"] == "relay"
        known = {"gains": not burst, "correlation": not (estimate or relayed),
                 "noise power": not (estimate or burst or self.setup.second),
                 "source memory": relayed}
        return [name for name, is_given in known.items() if is_given]

    def describe(self) -> str:
        code, given = self.setup.code, ", ".join(self.receiver_is_given())
        return (f"{code.name()}, {code.frame_bits()} bits, {self.setup.source}, "
                f"{self.settings['channel']}\n"
                f"The receiver is given {f'the true {given}' if given else 'nothing'}")

    def channel(self, snr_db: float) -> Any:
        settings, code = self.settings, self.setup.code
        if settings["snr_unit"] == "eso":
            snr_db += 10 * math.log10(code.frame_bits() / code.frame_symbols())
        return _native.channel_settings(settings["channel"], snr_db, settings["k_factor"],
                                        settings["doppler"], settings["seed"])

    def simulation(self, snr_db: float, early_stop: bool = True) -> Any:
        settings, setup, second = self.settings, self.setup, self.setup.second
        echo_db = -math.inf if settings["echo"] is None else settings["echo"]
        radio = _native.radio_path(2, settings["carrier_offset"], settings["clock_ppm"], echo_db,
                                   refine=True) if settings["burst"] else None
        return _native.simulation(
            setup.code, self.channel(snr_db), setup.crossover, settings["estimate"],
            settings["iterations"], early_stop, setup.symbol_bits, setup.rho_time, radio,
            second and _native.second_stream(second.code, second.gain_db, second.relay_gain_db,
                                             *second.stays))
