"""What the commands say of a two-way transfer, while it runs and afterwards."""

import math
import os
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .._formats.files import printable
from .._formats.sample_notes import from_notes
from .._formats.streams import name_of
from .._link.link_schemes import LINK_SCHEMES
from .._link.ordinary import WORDS
from .._link.side_report import SideReport
from .._link.store import FileStore
from . import NOT_RECOVERED, SUCCESS, output

# Between two lines of progress: on a terminal, and in a log.
REDRAW_SECONDS, LOG_SECONDS = 0.2, 2.0
JSON_KEYS = ("succeeded", "cause", "source_bits", "forward_symbols", "return_symbols",
             "air_symbols", "bursts", "seconds", "frames", "frames_done", "snr_db", "backoff_db")


def _throughput(progress: dict[str, Any]) -> str:
    share = progress["frames_done"] / max(progress["frames"], 1)
    return f"{share * progress['source_bits'] / max(progress['seconds'], 1e-3) / 1e3:,.0f} kbit/s"


class ProgressLine:
    """On stderr: redrawn in place on a terminal, and otherwise a new line now and then."""

    def __init__(self, waiting: str | None) -> None:
        """With nothing to wait for, it keeps quiet unless the work is long."""
        self.waiting, self.label = waiting, ""
        self.is_terminal = sys.stderr.isatty()
        self.shown, self.due = "", (-math.inf if waiting else time.monotonic() + LOG_SECONDS)

    def _text(self, progress: dict[str, Any]) -> str:
        if progress["snr_db"] is None or not progress["frames"]:
            return self.waiting or self.shown
        return (f"{self.label}{progress['frames_done'] / progress['frames']:4.0%} of "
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


def describe_ordinary(ordinary: dict[str, int], measured: str | None = None) -> str:
    return "; ".join(f"{symbols:,} {WORDS[key]}" if key == measured else
                     f"about {round(symbols, 3 - len(str(symbols))):,} {WORDS[key]}"
                     for key, symbols in ordinary.items())


def describe_saving(saving: float, key: str) -> str:
    return (f"{saving:.0%} against the file {WORDS[key]}" if saving >= 0 else
            f"none; it took {1 - saving:.2f} times the airtime of the file {WORDS[key]}")


@dataclass
class Report:
    progress: dict[str, Any]
    offer: Any  # None if there never was one
    ordinary: dict[str, int] = field(default_factory=dict)  # symbols, for each form of the file
    measured: str | None = None  # the form that was really sent; the others are estimates
    side: SideReport | None = None  # if this end has side information
    notes: bytes | None = None  # of what was sent, if not the offer's
    are_bytes_exact: bool = True

    @property
    def packing(self) -> str | None:
        """Of a fallback that was taken."""
        told = from_notes(self.notes or self.offer.notes) if self.progress["fell_back"] else None
        return None if told is None else "xz" if told.get("packing") == "xz" else "as_is"

    @property
    def model(self) -> str | None:
        return self.offer and ("samples" if self.offer.samples and not self.packing else "bits")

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
                "ordinary_measured": self.measured, "saving": self.saving,
                "fallback": self.packing, "shift": self.side and self.side.shift,
                "exact": (("bytes" if self.are_bytes_exact else "samples")
                          if self.progress["succeeded"] else None)}

    def remarks(self) -> list[str]:
        if self.side:
            return self.side.notes(not self.packing and (self.saving is None or self.saving > 0))
        return []

    def _comparison(self) -> list[str]:
        if not self.best_ordinary or self.saving is None:
            return []
        return [f"Ordinary:  {describe_ordinary(self.ordinary, self.measured)}",
                f"Saving:    {describe_saving(self.saving, self.best_ordinary)}"]

    def lines(self) -> list[str]:
        at = self.progress
        level = "" if at["snr_db"] is None else f", at {at['snr_db']:.1f} dB"
        form = (f"the file {WORDS[self.packing]}, as side information would not help"
                if self.packing else self.model)
        return [f"Link:      {LINK_SCHEMES[self.offer.scheme].label}{level}, on {form}",
                f"Time:      {at['seconds']:.2f} s, {_throughput(at)}",
                f"Airtime:   {at['air_symbols']:,} symbols in {at['bursts']:,} bursts: "
                f"{at['forward_symbols']:,} forward and {at['return_symbols']:,} return",
                *self._comparison()]


def report_of_store(progress: dict[str, Any], store: FileStore) -> Report:
    report = Report(progress, store.offer, are_bytes_exact=not store.samples)
    if progress["succeeded"]:
        report.side = store.side_report()
    return report


def conclude(command: str, report: Report, done: str, path: Path, as_json: bool,
             heading: tuple[str, ...] = (), **more: object) -> int:
    """Prints the result, and gives the exit status."""
    if as_json:
        output.print_json(command, {**report.as_json(), **more})
    elif report.progress["succeeded"]:
        exact = "byte" if report.are_bytes_exact else "sample"
        print(f"{done + ':':11}{printable(name_of(path))}; every {exact} is exact", *heading,
              *report.lines(), sep="\n")
    if backoff_db := report.progress["backoff_db"]:
        print(f"This end lowered its power by {backoff_db:g} dB, because it clipped the other. "
              "Lower --tx-gain, or the other's --rx-gain.", file=sys.stderr)
    if report.progress["succeeded"]:
        for remark in report.remarks():
            print(remark, file=sys.stderr)
        return SUCCESS
    print(f"gr_dsc {command}: {printable(report.progress['cause'])}", file=sys.stderr)
    return NOT_RECOVERED
