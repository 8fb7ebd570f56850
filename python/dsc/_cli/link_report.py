# SPDX-License-Identifier: GPL-3.0-or-later
"""What the commands say of a two-way transfer, while it runs and afterwards."""

import math
import os
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .._formats.files import printable
from .._formats.streams import name_of
from .._formats.thresholds import MODES, mode_name
from .._link.link_schemes import LINK_SCHEMES, MODULATIONS
from .._link.ordinary import WORDS
from .._link.side_report import SideReport
from .._video.store import Inbox, header_of
from . import BAD_INPUT, NOT_RECOVERED, SUCCESS, output

# Between two lines of progress: on a terminal, and in a log.
REDRAW_SECONDS, LOG_SECONDS = 0.2, 2.0
JSON_KEYS = ("succeeded", "cause", "source_bits", "forward_symbols", "return_symbols",
             "air_symbols", "bursts", "seconds", "frames", "frames_done", "snr_db", "backoff_db",
             "model_bits", "channel_symbols", "retransmissions", "frames_resumed", "bytes_found")


def _share_done(at: dict[str, Any]) -> float:
    if at["is_by_versions"]:
        return float(1 - 8 * at["bytes_missing"] / max(at["source_bits"], 1))
    return float(at["frames_done"] / max(at["frames"], 1))


def _throughput(progress: dict[str, Any]) -> str:
    share = _share_done(progress)
    return f"{share * progress['source_bits'] / max(progress['seconds'], 1e-3) / 1e3:,.0f} kbit/s"


def _count_pictures(progress: dict[str, Any]) -> str:
    return (f"{progress['pictures']:,} picture{'s' * (progress['pictures'] != 1)}" +
            (f", {progress['dropped']:,} dropped" if progress["dropped"] else ""))


class ProgressLine:
    """On stderr: redrawn in place on a terminal, and otherwise a new line now and then."""

    def __init__(self, waiting: str | None) -> None:
        """With nothing to wait for, it keeps quiet unless the work is long."""
        self.waiting, self.label = waiting, ""
        self.on_connection: Callable[[], object] | None = None
        self._advice = ["A sender with another key is heard, and ignored. If it is yours, give "
                        "both ends the same, with gr_dsc key."]
        self.is_terminal = sys.stderr.isatty()
        self.shown, self.due = "", (-math.inf if waiting else time.monotonic() + LOG_SECONDS)

    def _text(self, progress: dict[str, Any]) -> str:
        if progress["snr_db"] is None or not progress["frames"]:
            return self.waiting or self.shown
        if progress["pictures"] or not progress["source_bits"]:
            return (f"{_count_pictures(progress)}, SNR {progress['snr_db']:.1f} dB" +
                    (f", {progress['delay']:.2f} s late" if progress["delay"] else ""))
        place = f"File {progress['file_index'] + 1:,} of {progress['file_count']:,}: "
        return (f"{place if progress['file_count'] else self.label}"
                f"{_share_done(progress):4.0%} of "
                f"{progress['source_bits'] // 8:,} bytes, SNR {progress['snr_db']:.1f} dB, "
                f"{_throughput(progress)}")

    def show(self, progress: dict[str, Any]) -> None:
        if self.on_connection and progress["frames"]:
            self.on_connection()
            self.on_connection = None
        if progress["has_heard_stranger"] and progress["snr_db"] is None and self._advice:
            self.say(self._advice.pop())
        text = self._text(progress)
        if text == self.shown or (time.monotonic() < self.due and self.shown != self.waiting):
            return
        self.shown = text
        self.due = time.monotonic() + (REDRAW_SECONDS if self.is_terminal else LOG_SECONDS)
        print(f"\r{text}\033[K" if self.is_terminal else f"{text}\n", end="", file=sys.__stderr__,
              flush=True)

    def say(self, text: str) -> None:
        self.clear()
        print(text, file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self.is_terminal:
            print("\r\033[K", end="", file=sys.__stderr__, flush=True)


def describe_ordinary(ordinary: dict[str, int], measured: str | None = None) -> str:
    return "; ".join(f"{symbols:,} {WORDS[key]}" if key == measured else
                     f"about {round(symbols, 3 - len(str(symbols))):,} {WORDS[key]}"
                     for key, symbols in ordinary.items())


def describe_airtime(at: dict[str, Any]) -> str:
    return (f"Airtime:   {at['air_symbols']:,} symbols in {at['bursts']:,} bursts: "
            f"{at['forward_symbols']:,} forward and {at['return_symbols']:,} return")


def warn_of_backoff(progress: dict[str, Any]) -> None:
    if backoff_db := progress["backoff_db"]:
        print(f"This end lowered its power by {backoff_db:g} dB, because it clipped the other. "
              "Lower --tx-gain, or the other's --rx-gain.", file=sys.stderr)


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
    are_bytes_exact: bool = True
    fixed_code: str | None = None  # its name, if the receiver did not adapt
    incomplete: Path | None = None  # where what came of a failed transfer is
    resume_file: Path | None = None  # that a failed transfer leaves

    @property
    def packing(self) -> str | None:
        """Of a fallback that was taken."""
        if not self.progress["fell_back"]:
            return None
        return "xz" if self.progress["is_xz"] else "as_is"

    @property
    def name(self) -> str | None:
        return os.fsdecode(self.offer.name) if self.offer else None

    @property
    def model(self) -> str | None:
        if self.progress["is_by_versions"]:
            return "versions"
        return self.offer and ("samples" if self.offer.samples and not self.packing else "bits")

    @property
    def scheme(self) -> str | None:
        """The receiver may have asked for another than the offer's."""
        if self.progress["frame_bits"]:
            return str(self.progress["scheme"])
        return str(self.offer.scheme) if self.offer else None

    @property
    def link(self) -> str | None:
        return self.fixed_code or self.scheme and LINK_SCHEMES[self.scheme].label

    @property
    def modes(self) -> dict[str, int]:
        """Transmissions in each."""
        names = {f"{'' if punctured else 'un'}punctured_{mode}": mode_name(mode, punctured)
                 for mode, punctured in MODES}
        return {names.get(key, key): count for key, count in self.progress["modes"].items()}

    @property
    def lost_frames(self) -> range:
        at = self.progress
        return range(0 if at["succeeded"] else at["frames"])[at["frames_written"]:]

    @property
    def best_ordinary(self) -> str | None:
        ranked = sorted(self.ordinary, key=self.ordinary.__getitem__)
        return self.measured or next(iter(ranked), None)

    @property
    def saving(self) -> float | None:
        best = self.best_ordinary
        return 1 - self.progress["air_symbols"] / self.ordinary[best] if best else None

    @property
    def max_error(self) -> int:
        return int(self.offer.max_error) if self.offer and not self.packing else 0

    def promise(self) -> str:
        if self.max_error:
            return f"every sample is within {self.max_error}"
        return f"every {'byte' if self.are_bytes_exact else 'sample'} is exact"

    def _video(self) -> dict[str, Any] | None:
        if not (self.offer and self.offer.is_stream):
            return None
        return {"live": self.offer.is_live,
                **{key: self.progress[key] for key in ("pictures", "dropped")},
                "delay": self.progress["delay"] or None}

    def _video_lines(self) -> list[str]:
        if not self._video():
            return []
        at, kind = self.progress, "live" if self.offer.is_live else "stored"
        return [f"Video:     {_count_pictures(at)}; {kind}, {header_of(self.offer).describe()}, "
                f"{at['air_symbols'] / max(at['pictures'], 1):,.0f} symbols for each"]

    def as_json(self) -> dict[str, Any]:
        return {**{key: self.progress[key] for key in JSON_KEYS},
                "max_error": self.max_error, "video": self._video(),
                "name": self.name, "model": self.model,
                "scheme": self.scheme, "link": self.link, "frame_bits": self.progress["frame_bits"],
                "modes": self.modes,
                "feedback_rounds": sum(self.modes.values()) / max(self.progress["frames"], 1),
                "gave_up": not self.progress["succeeded"], "frames_lost": len(self.lost_frames),
                "lost_frames": list(self.lost_frames),
                "incomplete": self.incomplete and str(self.incomplete),
                "resume_file": self.resume_file and str(self.resume_file),
                "ordinary_symbols": self.ordinary,
                "ordinary_measured": self.measured, "saving": self.saving,
                "fallback": self.packing, "shift": self.side and self.side.shift,
                "exact": (("bytes" if self.are_bytes_exact else "samples")
                          if self.progress["succeeded"] and not self.max_error else None)}

    def remarks(self) -> list[str]:
        if self.side and not self.progress["is_by_versions"]:
            # FLAC may win although the side information helped.
            is_fair = self.saving is None or self.saving > 0 or self.best_ordinary == "flac"
            return self.side.notes(is_fair and not self.packing)
        return []

    def describe_incomplete(self) -> str:
        assert self.incomplete
        what = (_count_pictures(self.progress) if self.offer.is_stream else
                f"the first {self.incomplete.stat().st_size:,} bytes")
        return printable(f"{self.incomplete} has what came whole of {self.name}: {what}.")

    def tell_of_resuming(self) -> None:
        if self.resume_file:
            print(printable(f"Run both ends again as before, and {self.name} goes on from what "
                            f"{self.resume_file} holds."), file=sys.stderr)

    def _comparison(self) -> list[str]:
        if not self.best_ordinary or self.saving is None:
            return []
        return [f"Ordinary:  {describe_ordinary(self.ordinary, self.measured)}",
                f"Saving:    {describe_saving(self.saving, self.best_ordinary)}"]

    def _form(self) -> str | None:
        if self.packing:
            return f"the file {WORDS[self.packing]}, as side information would not help"
        if self.progress["is_by_versions"]:
            return f"an older version, in which {self.progress['bytes_found']:,} bytes were found"
        return "a table" if self.offer.is_table else self.model

    def lines(self) -> list[str]:
        at = self.progress
        level = "" if at["snr_db"] is None else f", heard at {at['snr_db']:.1f} dB"
        sent = [f"{count:,} {'on' if name in MODULATIONS else 'in mode'} {name}"
                for name, count in self.modes.items()]
        return [f"Link:      {self.link}{level}, on {self._form()}",
                *[f"Modes:     {', '.join(sent)}; {at['retransmissions']:,} of them followed a "
                  "failure"] * bool(sent),
                *self._video_lines(),
                *[f"Resumed:   {at['frames_resumed']:,} of {at['frames']:,} frames had come before"
                  ] * bool(at["frames_resumed"]),
                f"Time:      {at['seconds']:.2f} s, {_throughput(at)}",
                describe_airtime(at), *self._comparison()]


def brief_report_of(progress: dict[str, Any], inbox: Inbox) -> Report:
    """It reads and writes no file."""
    files = None if inbox.header else inbox.files
    return Report({**progress, "pictures": inbox.pictures}, files and files.offer or inbox.offer,
                  are_bytes_exact=bool(files and not files.samples),
                  resume_file=files.resume_path if files else None)


def report_of_inbox(progress: dict[str, Any], inbox: Inbox, sent: Any = None,
                    fixed_code: str | None = None) -> Report:
    """`sent` is the sender's offer, in case none has arrived."""
    files = None if inbox.header else inbox.files
    report = brief_report_of(progress, inbox)
    report.offer, report.fixed_code = report.offer or sent, fixed_code
    if not progress["succeeded"]:
        report.incomplete = inbox.keep_incomplete()
    elif files:
        report.side = files.side_report()
    return report


def conclude(command: str, report: Report, done: str, path: Path | None, as_json: bool,
             heading: tuple[str, ...] = (), **more: object) -> int:
    """Prints the result, and gives the exit status."""
    if as_json:
        output.print_json(command, {**report.as_json(), **more})
    elif report.progress["succeeded"]:
        name = printable(name_of(path)) if path else "the video"
        origin = f", which is the sender's {printable(report.name or '')}" * (done == "Received")
        print(f"{done + ':':11}{name}{origin}; {report.promise()}", *heading, *report.lines(),
              sep="\n")
    warn_of_backoff(report.progress)
    if report.progress["succeeded"]:
        for remark in report.remarks():
            print(remark, file=sys.stderr)
        return SUCCESS
    print(f"gr_dsc {command}: {printable(report.progress['cause'])}", file=sys.stderr)
    if report.incomplete:
        print(report.describe_incomplete(), file=sys.stderr)
    report.tell_of_resuming()
    is_broken = report.progress["has_bad_input"] and report.offer.is_stream
    return BAD_INPUT if is_broken else NOT_RECOVERED
