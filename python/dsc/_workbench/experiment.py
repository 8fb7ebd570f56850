# SPDX-License-Identifier: GPL-3.0-or-later
"""All that decides a simulated frame, apart from its SNR and its number."""

import json
import math
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from .. import _native
from .._codes import MAKERS
from .schemes import BUILDERS, DEFAULTS, Setup

COMMON: dict[str, Any] = {
    "k_factor": 4.0, "doppler": 1e-3, "seed": 0, "snr_unit": "es", "iterations": None,
    "estimate": False, "burst": False, "carrier_offset": 0.03, "clock_ppm": 25.0, "echo": None,
    "fixed_point": True, "rescue": True,
}
# Only a run through real radios has these: their name, and how the SNR was set.
ON_AIR = ("radio", "snr_by")
# What each setting holds, if not one number.
KINDS: dict[str, type] = {
    **{name: type(value) for maker in MAKERS.values() for name, value in maker.defaults.items()},
    **dict.fromkeys(("mode", "bits", "frame_bits", "frame_symbols", "seed", "iterations"), int),
    **dict.fromkeys(("unpunctured", "no_hint", "paper", "estimate", "burst", "fixed_point",
                     "rescue", "heavy"), bool),
    **dict.fromkeys(("scheme", "channel", "modulation", "rate", "location", "snr_unit", *ON_AIR),
                    str),
    **dict.fromkeys(("generators", "link_gains"), list),
}
# Settings that do nothing unless another has this value.
NEEDS: dict[str, tuple[str, Any]] = {
    "k_factor": ("channel", "rician"), "doppler": ("channel", "doppler"),
    "carrier_offset": ("burst", True), "clock_ppm": ("burst", True), "echo": ("burst", True),
}
UNITS = {"es": "Es/N0", "eso": "Eso/N0"}


def _as_stored(settings: dict[str, Any]) -> dict[str, Any]:
    try:
        return dict(json.loads(json.dumps(settings, default=lambda x: x.tolist(), allow_nan=False)))
    except (AttributeError, ValueError) as error:
        raise ValueError("settings must be finite numbers, text or lists of them") from error


def _check_names(scheme: str, names: Iterable[str]) -> None:
    known = [*DEFAULTS[scheme], *COMMON, *ON_AIR]
    for name in (name for name in names if name not in known):
        if any(name in others for others in DEFAULTS.values()):
            raise ValueError(f"--{name.replace('_', '-')} does not go with --scheme {scheme}")
        raise ValueError(f"there is no setting {name!r}: {scheme} has {', '.join(known)}")


def _check_values(settings: dict[str, Any]) -> None:
    for name, value in settings.items():
        kind = KINDS.get(name, float)
        if value is not None and not isinstance(value, (int, float) if kind is float else kind):
            raise ValueError(f"{name} must be of type {kind.__name__}, not {value!r:.40}")
    for name, (other, needed) in NEEDS.items():
        if settings[name] != COMMON[name] and settings[other] != needed:
            raise ValueError(f"--{name.replace('_', '-')} needs --{other}"
                             + ("" if needed is True else f" {needed}"))
    if "radio" in settings and settings["burst"]:
        raise ValueError("--burst simulates radios, so it does not go with --radio")
    if settings["snr_unit"] not in UNITS:
        raise ValueError(f"snr_unit must be es or eso, not {settings['snr_unit']!r}")
    if settings.get("mode") not in (None, 1, 2, 3, 4):
        raise ValueError(f"mode must be from 1 to 4, not {settings['mode']}")


class Experiment:
    def __init__(self, /, scheme: str, **given: Any) -> None:
        if not isinstance(scheme, str) or scheme not in DEFAULTS:
            raise ValueError(f"scheme must be one of {', '.join(DEFAULTS)}, not {scheme!r}")
        given = {name: value for name, value in given.items() if value is not None}
        _check_names(scheme, given)
        self.settings = _as_stored({"scheme": scheme, **DEFAULTS[scheme], **COMMON, **given})
        _check_values(self.settings)
        self.radio_link: Any = None  # for a run through real radios

    def change(self, settings: dict[str, Any]) -> None:
        self.settings.update(settings)
        vars(self).pop("setup", None)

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
        on_air = "radio" in self.settings
        known = {"gains": not (burst or on_air),
                 "fading that the sender applies": on_air and self.settings["channel"] != "awgn",
                 "correlation": not (estimate or relayed),
                 "noise power": not (estimate or burst or on_air or self.setup.second),
                 "source memory": relayed}
        return [name for name, is_given in known.items() if is_given]

    def describe(self) -> str:
        code, given = self.setup.code, ", ".join(self.receiver_is_given())
        air = (f"Through {self.settings['radio']}, with the SNR set by "
               f"{self.settings.get('snr_by')}\n" if "radio" in self.settings else "")
        return (f"{code.name()}, {code.frame_bits()} bits, {self.setup.source}, "
                f"{self.settings['channel']}\n{air}"
                f"The receiver is given {f'the true {given}' if given else 'nothing'}")

    @property
    def unit_offset_db(self) -> float:
        """From its SNR to Es/N0."""
        code = self.setup.code
        is_per_bit = self.settings["snr_unit"] == "eso"
        return 10 * math.log10(code.frame_bits() / code.frame_symbols()) if is_per_bit else 0

    def channel(self, snr_db: float) -> Any:
        settings, snr_db = self.settings, snr_db + self.unit_offset_db
        return _native.channel_settings(settings["channel"], snr_db, settings["k_factor"],
                                        settings["doppler"], settings["seed"])

    def simulation(self, snr_db: float, early_stop: bool = True) -> Any:
        settings, setup, second = self.settings, self.setup, self.setup.second
        echo_db = -math.inf if settings["echo"] is None else settings["echo"]
        radio = _native.radio_path(2, settings["carrier_offset"], settings["clock_ppm"], echo_db,
                                   refine=True) if settings["burst"] else None
        if "radio" in settings:
            if not self.radio_link:
                raise ValueError("a run through radios is made, and resumed, by gr_dsc ber --radio")
            radio = self.radio_link.path()
        return _native.simulation(
            setup.code, self.channel(snr_db), setup.crossover, settings["estimate"],
            settings["iterations"], early_stop, settings["fixed_point"], settings["rescue"],
            setup.symbol_bits, setup.rho_time, radio,
            second and _native.second_stream(second.code, second.gain_db, second.relay_gain_db,
                                             *second.stays))
