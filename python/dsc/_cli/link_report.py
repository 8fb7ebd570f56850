"""What the commands say of a two-way transfer, while it runs and afterwards."""

import math
import os
import sys
import time
from dataclasses import dataclass, field
from typing import Any

from .._formats.files import printable
from .._link.link_schemes import LINK_SCHEMES
from .._link.ordinary import WORDS
from . import NOT_RECOVERED, SUCCESS, output

# Between two lines of progress: on a terminal, and in a log.
REDRAW_SECONDS, LOG_SECONDS = 0.2, 2.0
JSON_KEYS = ("succeeded", "cause", "source_bits", "forward_symbols", "return_symbols",
             "air_symbols", "bursts", "seconds", "frames", "frames_done", "snr_db")


def _throughput(progress: dict[str, Any]) -> str:
    share = progress["frames_done"] / max(progress["frames"], 1)
    return f"{share * progress['source_bits'] / max(progress['seconds'], 1e-3) / 1e3:,.0f} kbit/s"


class ProgressLine:
    """On stderr: redrawn in place on a terminal, and otherwise a new line now and then."""

    def __init__(self, waiting: str) -> None:
        self.waiting = waiting
        self.is_terminal = sys.stderr.isatty()
        self.shown, self.due = "", -math.inf

    def _text(self, progress: dict[str, Any]) -> str:
        if progress["snr_db"] is None or not progress["frames"]:
            return self.waiting
        return (f"{progress['frames_done'] / progress['frames']:4.0%} of "
                f"{progress['source_bits'] // 8:,} bytes, SNR {progress['snr_db']:.1f} dB, "
                f"{_throughput(progress)}")

    def show(self, progress: dict[str, Any]) -> None:
        text = self._text(progress)
        if text == self.shown or (time.monotonic() < self.due and self.shown != self.waiting):
            return
        self.shown = text
        self.due = time.monotonic() + (REDRAW_SECONDS if self.is_terminal else LOG_SECONDS)
        print(f"\r{text}\033[K" if self.is_terminal else f"{text}\n", end="", file=sys.stderr,
              flush=True)

    def say(self, text: str) -> None:
        self.clear()
        print(text, file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self.is_terminal:
            print("\r\033[K", end="", file=sys.stderr, flush=True)


@dataclass
class Report:
    progress: dict[str, Any]
    offer: Any  # None if there never was one
    ordinary: dict[str, int] = field(default_factory=dict)  # symbols, for each form of the file
    measured: str | None = None  # the form that was really sent; the others are estimates

    @property
    def model(self) -> str | None:
        return self.offer and ("samples" if self.offer.samples else "bits")

    @property
    def best_ordinary(self) -> str | None:
        ranked = sorted(self.ordinary, key=self.ordinary.__getitem__)
        return self.measured or next(iter(ranked), None)

    @property
    def saving(self) -> float | None:
        best = self.best_ordinary
        return 1 - self.progress["air_symbols"] / self.ordinary[best] if best else None

    def as_json(self) -> dict[str, Any]:
        return {**{key: self.progress[key] for key in JSON_KEYS},
                "name": self.offer and os.fsdecode(self.offer.name), "model": self.model,
                "scheme": self.offer and self.offer.scheme, "ordinary_symbols": self.ordinary,
                "ordinary_measured": self.measured, "saving": self.saving}

    def _comparison(self) -> list[str]:
        if not self.best_ordinary or self.saving is None:
            return []
        forms = (f"{'' if key == self.measured else 'about '}"
                 f"{symbols if key == self.measured else round(symbols, 3 - len(str(symbols))):,} "
                 f"{WORDS[key]}" for key, symbols in self.ordinary.items())
        best = f"the file {WORDS[self.best_ordinary]}"
        return [f"Ordinary:  {'; '.join(forms)}",
                f"Saving:    {self.saving:.0%} against {best}" if self.saving >= 0 else
                f"Saving:    none; it took {1 - self.saving:.2f} times the airtime of {best}"]

    def lines(self) -> list[str]:
        at = self.progress
        level = "" if at["snr_db"] is None else f", at {at['snr_db']:.1f} dB"
        return [f"Link:      {LINK_SCHEMES[self.offer.scheme].label}, on {self.model}{level}",
                f"Time:      {at['seconds']:.2f} s, {_throughput(at)}",
                f"Airtime:   {at['air_symbols']:,} symbols in {at['bursts']:,} bursts: "
                f"{at['forward_symbols']:,} forward and {at['return_symbols']:,} return",
                *self._comparison()]


def conclude(command: str, report: Report, done: str, name: object, as_json: bool,
             heading: tuple[str, ...] = (), **more: object) -> int:
    """Prints the result, and gives the exit status."""
    if as_json:
        output.print_json(command, {**report.as_json(), **more})
    elif report.progress["succeeded"]:
        exact = "sample" if report.offer.samples else "byte"
        print(f"{done + ':':11}{printable(str(name))}; every {exact} is exact", *heading,
              *report.lines(), sep="\n")
    if report.progress["succeeded"]:
        return SUCCESS
    print(f"gr_dsc {command}: {printable(report.progress['cause'])}", file=sys.stderr)
    return NOT_RECOVERED
