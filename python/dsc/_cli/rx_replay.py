# SPDX-License-Identifier: GPL-3.0-or-later
"""`rx` on a recording of the two-way link."""

import math
import sys
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, closing
from typing import Any

from .. import _native
from .._formats.files import cause_of, printable
from .._formats.recording import Recording
from .._formats.streams import name_of
from .._formats.transmission_log import TransmissionLog, log_output
from .._link.progress import progress_of
from .._link.radios.radio import USUAL_RATE
from .._link.replay import run_replay
from .._link.store import FileStore, make_folder
from .._video.store import Inbox
from . import NOT_RECOVERED, SUCCESS, options, output
from .link_report import REDRAW_SECONDS, ProgressLine, brief_report_of

OWN_OPTIONS = ("log", "key", "keep_listening", "threads")
ONE_WAY_OPTIONS = ("frame_bits", "scheme")


class NoLink(ValueError):
    """The recording has no burst of the two-way link."""


class Results:
    """Tells of each transfer as it ends, from its transmissions."""

    def __init__(self, log: TransmissionLog, line: ProgressLine, as_json: bool) -> None:
        self._log, self._line, self._as_json = log, line, as_json
        self.count = self.failed = 0
        self._forget()

    def _forget(self) -> None:
        self._heard: set[int] = set()  # and not decoded
        self._passed = bytearray()  # a flag for each frame
        self._symbols = 0

    def add(self, transmission: dict[str, Any]) -> None:
        self._log.add(transmission)
        self._symbols += transmission["symbols"]
        self._heard.add(frame := transmission["frame"])
        if transmission["crc_ok"]:
            self._heard.remove(frame)
            self._passed.extend(bytes(max(frame + 1 - len(self._passed), 0)))
            self._passed[frame] = True

    def _lines(self, result: dict[str, Any], promise: str) -> Iterator[str]:
        name = result["name"] or "a transfer"
        yield (f"Replayed:  {name_of(result['out'])}, which is the sender's {name}; {promise}"
               if result["succeeded"] else f"Failed:    {name}: {result['cause']}")
        yield (f"Frames:    {result['frames_done']:,} of {result['frames']:,} passed, and "
               f"{result['symbols']:,} symbols were tried")
        if result["lost_frames"]:
            yield f"Lost:      {output.runs(result['lost_frames'])}, counted from 0"
        if unheard := result["frames_unheard"]:
            yield (f"Unheard:   {unheard:,} frames were never tried. The recording lacks them, as "
                   "it does those that a receiver resumed")
        if result["incomplete"]:
            yield f"Kept:      {result['incomplete']}, which ends before the first lost frame"

    def tell(self, progress: dict[str, Any], inbox: Inbox) -> None:
        report, has_come = brief_report_of(progress, inbox), progress["succeeded"]
        # Of a transfer that broke off, the frames that were still to come are only counted.
        reached = max(len(self._passed), max(self._heard, default=-1) + 1)
        passed = self._passed.ljust(reached, b"\0")
        result = {
            **{key: progress[key] for key in ("succeeded", "cause", "source_bits", "frames",
                                              "frames_done", "scheme", "frame_bits", "snr_db")},
            "replay": True, "name": inbox.name, "symbols": self._symbols,
            "frames_lost": progress["frames"] - progress["frames_done"],
            "frames_unheard": max(progress["frames"] - sum(passed) - len(self._heard), 0),
            "lost_frames": [frame for frame, has_passed in enumerate(passed) if not has_passed],
            "out": inbox.path if has_come else None,
            "incomplete": None if has_come else inbox.keep_incomplete()}
        self._line.clear()
        if self._as_json:
            output.print_json("rx", {**result, **{key: result[key] and str(result[key])
                                                  for key in ("out", "incomplete")}})
        else:
            print(*map(printable, self._lines(result, report.promise())), sep="\n")
        sys.stdout.flush()
        self.count += 1
        self.failed += not has_come
        self._log.end_transfer()
        self._forget()


def _follow(replay: Any, items: Iterator[Any], line: ProgressLine) -> None:
    due = 0.0

    def show() -> None:
        nonlocal due
        if time.monotonic() > due:
            due = time.monotonic() + REDRAW_SECONDS
            line.show(progress_of(replay))

    run_replay(replay, items, show)


def run(arguments: Namespace, recording: Recording, sps: float, chunks: Iterator[Any]) -> int:
    notes, name = recording.receiver, name_of(arguments.recording)
    if notes and notes.senders > 1:
        raise ValueError(f"cannot replay {name}: it is of an access point, whose decoding cannot "
                         "be repeated, since each sender is side information for the others")
    if notes and (flag := options.first_given(arguments, ONE_WAY_OPTIONS)):
        raise ValueError(f"{flag} is for the bursts of gr_dsc tx, not for the two-way link")
    keeps_listening = arguments.keep_listening or bool(notes and notes.keeps_listening)
    if keeps_listening:
        make_folder(str(arguments.out), "a replay of a receiver that keeps listening needs")
    line = ProgressLine(None)
    with ExitStack() as stack:
        stack.callback(line.clear)
        results = Results(stack.enter_context(log_output(arguments.log, line.say)), line,
                          arguments.json)
        files = FileStore(str(arguments.out), arguments.side, line.say, math.inf,
                          "keep" if keeps_listening else None)
        inbox = stack.enter_context(closing(
            Inbox(files, on_finish=results.tell, keeps_listening=keeps_listening)))
        replay = _native.replay(
            inbox, results.add, sps, arguments.sample_rate or recording.sample_rate or USUAL_RATE,
            not notes, arguments.key, keep_listening=keeps_listening,
            **options.decoder_from(arguments))
        try:
            _follow(replay, notes.interleave(chunks) if notes else chunks, line)
        except ValueError as error:
            raise (ValueError if replay.has_heard_link() else NoLink)(
                f"cannot replay {name}: {cause_of(error)}") from error
        progress = progress_of(replay)
        if not results.count:
            results.tell(progress, inbox)
        elif progress["cause"]:
            line.say(f"gr_dsc rx: {printable(progress['cause'])}")
    return SUCCESS if progress["succeeded"] and not results.failed else NOT_RECOVERED
