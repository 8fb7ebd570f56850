# SPDX-License-Identifier: GPL-3.0-or-later
"""What a receiver saw of the air: its figures, and what to change."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _native
from .._link.flowgraph import NO_SAMPLES
from .._link.radios.radio import likely_sps
from .doctor import Finding

# 64QAM peaks about 9 dB above its mean. A 12-bit converter's own noise is 74 dB below full scale.
HIGHEST_LEVEL_DB, LOWEST_LEVEL_DB = -6, -60
CLIPPING = 1e-4
LOW_SNR_DB = 3
FAINT_ECHOES, STRONG_ECHOES, MUCH_INTERFERENCE = 1e-3, 0.1, 0.01
# Four fifths of what the modem bears.
LARGE_OFFSET, LARGE_CLOCK_PPM = 0.2, 80
LONG_LATENCY_SECONDS = 0.05
STANDS_OUT_DB, DEEPEST_DB = 6, 150


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _decibels(ratio: float) -> float | None:
    return 10 * math.log10(ratio) if ratio > 0 else None


def sign_of_sender(chunks: list[Any], candidates: list[float], two_way: bool) -> float | None:
    """The samples per symbol of any such sender in these."""
    search = _native.rate_search(candidates, two_way)
    return next((found["sps"] for found in map(search.feed, [*chunks, NO_SAMPLES]) if found), None)


@dataclass
class Reception:
    watch: Any
    sps: float | None = None
    path: dict[str, Any] | None = None  # the modem's figures
    latency: float | None = None
    is_two_way: bool = False

    def __post_init__(self) -> None:
        self.levels = self.watch.levels()
        self.path = self.path if self.path and self.path["bursts"] else None
        if self.path and self.is_two_way:  # the radio hears its own bursts too, and far louder
            self.levels.update(level_db=_decibels(self.path["power"]) or -math.inf,
                               clipped=self.path["clipped"])

    def _floor_db(self) -> float:
        """A sender that never pauses hides it, but its SNR tells."""
        floor: float = self.levels["floor_db"]
        if not self.path or not self.sps:
            return floor
        snr = 10 ** (self.path["snr_db"] / 10) / self.sps
        return min(floor, float(self.levels["level_db"] - 10 * math.log10(1 + snr)))

    def _path_figures(self) -> dict[str, Any]:
        at, rate = self.path or {}, self.watch.rate
        symbol_rate = rate / self.sps if rate and self.sps and at else None
        return {"bursts": at.get("bursts", 0), "snr_db": at.get("snr_db"),
                "symbol_rate": symbol_rate,
                "carrier_offset_hz": symbol_rate and symbol_rate * at["carrier_offset"],
                "clock_ppm": at.get("clock_ppm"), "echoes_db": _decibels(at.get("echoes", 0)),
                "interfered": at.get("interfered"),
                "tones": at["with_tones"] > 0.5 if at else None,
                "iq_swapped": at["mirrored"] > 0.5 if at else None}

    def as_json(self) -> dict[str, Any]:
        return {"samples": self.levels["samples"], "level_db": _finite(self.levels["level_db"]),
                "noise_floor_db": _finite(self._floor_db()),
                "clipped": self.levels["clipped"] if self.watch.full_scale else None,
                **self._path_figures(),
                "overflows": self.watch.overflows or (None if self.watch.reports_overflows is False
                                                      else 0),
                "latency_seconds": self.latency}

    def _of_level(self) -> list[Finding]:
        at, unit = self.as_json(), "dBFS" if self.watch.full_scale else "dB"
        if at["level_db"] is None:
            return [Finding("fault", "Level", "every sample was the same" if at["samples"] else
                            "no samples came", "check the radio's address, and its antenna port")]
        text = f"{at['level_db']:.1f} {unit}, over a noise floor of {at['noise_floor_db']:.1f}"
        if not self.watch.full_scale:
            return [Finding("ok", "Level", text)]
        is_loud = at["clipped"] > CLIPPING or at["level_db"] > HIGHEST_LEVEL_DB
        fix = ("lower the receive gain or the sender's, or add attenuation" if is_loud else
               "raise the receive gain" if at["level_db"] < LOWEST_LEVEL_DB else None)
        clipping = f"{at['clipped']:.2%} of the samples clip" if at["clipped"] else "no clipping"
        return [Finding("warning" if fix else "ok", "Level", f"{text}; {clipping}", fix)]

    def _of_bursts(self, path: dict[str, Any]) -> list[Finding]:
        def judged(subject: str, text: str, is_bad: bool, fix: str) -> Finding:
            return Finding("warning" if is_bad else "ok", subject, text, fix if is_bad else None)

        at = self.as_json()
        hertz = at["carrier_offset_hz"]
        carrier = (f"{path['carrier_offset']:.2%} of the symbol rate" if hertz is None else
                   f"{hertz / 1e3:.2f} kHz")
        echoes = (f"{at['echoes_db']:.1f} dB of the signal" if path["echoes"] > FAINT_ECHOES else
                  "none")
        others = [f"pulses struck {at['interfered']:.1%} of the symbols"] * (
            at["interfered"] > MUCH_INTERFERENCE / 10) + ["a tone was cancelled"] * at["tones"]
        return [
            judged("SNR", f"Es/N0 of {at['snr_db']:.1f} dB, over {at['bursts']} bursts",
                   at["snr_db"] < LOW_SNR_DB, "raise the sender's gain, or lower the symbol rate"),
            judged("Offsets", f"carrier {carrier}, clock {round(at['clock_ppm'])} ppm" +
                   "; I and Q are exchanged, which is corrected" * at["iq_swapped"],
                   abs(path["carrier_offset"]) > LARGE_OFFSET or
                   abs(at["clock_ppm"]) > LARGE_CLOCK_PPM,
                   "add the carrier's offset to --freq here, or share a --clock-source"),
            judged("Echoes", echoes, path["echoes"] > STRONG_ECHOES,
                   "move an antenna, or lower the symbol rate"),
            *([judged("Others", ", and ".join(others), at["interfered"] > MUCH_INTERFERENCE,
                      "try another frequency")] if others else [])]

    def _wrong_sender(self) -> Finding | None:
        chunks = self.watch.latest()
        rates = list(dict.fromkeys([*filter(None, [self.sps]), *likely_sps(self.watch.rate)]))
        if sign_of_sender(chunks, rates, not self.is_two_way):
            theirs, ours = ("tx", "rx") if self.is_two_way else ("send", "receive")
            return Finding("fault", "Signal", f"the bursts are from gr_dsc {theirs}",
                           f"listen with gr_dsc {ours}")
        others = [sps for sps in dict.fromkeys([*rates, 3, 4, 8]) if sps != self.sps]
        if sps := sign_of_sender(chunks, others, self.is_two_way):
            return Finding("fault", "Signal", f"a sender has {sps:g} samples per symbol",
                           f"give --symbol-rate {self.watch.rate / sps:.10g}" if self.watch.rate
                           else f"give --sps {sps:g}")
        return None

    def _of_silence(self) -> Finding:
        spectrum = self.levels["spectrum_db"]
        spectrum = np.maximum(spectrum, spectrum.max() - DEEPEST_DB)
        rise = self.levels["level_db"] - self.levels["floor_db"]
        peak = spectrum.max() - np.percentile(spectrum, 20)
        if max(rise, peak) < STANDS_OUT_DB:
            return Finding("fault", "Signal", "there was only noise",
                           "check that the sender runs, and --freq and --antenna at both ends; "
                           "then raise the sender's gain")
        power = 10 ** (spectrum / 10)
        turns = np.linspace(-0.5, 0.5, len(power), endpoint=False)
        strong = power * (spectrum > spectrum.max() - STANDS_OUT_DB)
        centre, width = np.average(turns, weights=strong), np.mean(strong > 0)
        rate = self.watch.rate
        where = (f"{width * rate / 1e3:.0f} kHz wide, at {centre * rate / 1e3:+.0f} kHz" if rate
                 else f"{width:.0%} of the band wide, at {centre:+.0%}")
        return Finding("fault", "Signal", f"no burst, but something {max(rise, peak):.0f} dB above "
                                          f"the floor and {where}",
                       "if that is the sender, correct --freq by that much, and give its width "
                       "as --symbol-rate; if not, try another frequency")

    def findings(self) -> list[Finding]:
        found = self._of_level()
        if self.path:
            found += self._of_bursts(self.path)
        elif found[0].level != "fault":
            found.append(self._wrong_sender() or self._of_silence())
        if self.watch.overflows:
            found.append(Finding("warning", "Overflows", f"{self.watch.overflows}, each with a gap",
                                 "lower the sample rate, or end other programs"))
        elif self.watch.reports_overflows is not None:
            found.append(Finding("ok", "Overflows", "none" if self.watch.reports_overflows else
                                 "unknown, since this driver may not report them"))
        if self.latency is not None:
            is_long = self.latency > LONG_LATENCY_SECONDS
            found.append(Finding("warning" if is_long else "ok", "Latency",
                                 f"{1e3 * self.latency:.0f} ms from sending to hearing",
                                 "give the device smaller buffers" if is_long else None))
        return found

    def lines(self) -> list[str]:
        return [line for _, subject, message, fix in self.findings()
                for line in (f"{subject + ':':11}{message}", fix and f"{'  Fix:':11}{fix}") if line]
