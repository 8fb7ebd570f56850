# SPDX-License-Identifier: GPL-3.0-or-later
"""Records a receiving station, and replays a recording of the two-way link."""

import time
from collections.abc import Callable, Iterator
from typing import Any

from .._formats.live_recording import LiveRecording
from .._formats.receiver_notes import Event, event_fields
from .._formats.recording_output import RecordingNotes
from .._signals import INTERRUPTED


class StationRecorder:
    """For a station's record()."""

    def __init__(self, recording: LiveRecording, notes: RecordingNotes) -> None:
        self._recording, self._notes, self.samples = recording, notes, recording.write
        self.begin_capture(0)

    def begin_capture(self, sample: int) -> None:
        self._notes.begin_capture(sample, None, time.time())

    def event(self, type_name: str, start: int, count: int, kind: str, mcs: int, bits: bytes
              ) -> None:
        self._recording.annotate(start, count, f"{type_name} {kind}".strip(),
                                 event_fields(type_name, mcs, bits))


def run_replay(replay: Any, items: Iterator[Any], watch: Callable[[], object] = bool) -> None:
    """Of samples, and any events among them. Fails if the recording cannot be followed."""
    for item in items:
        if isinstance(item, Event):
            replay.follow(item.type, item.mcs, item.bits)
        else:
            replay.push(item)
        if INTERRUPTED.is_set():  # perhaps within a call from the core
            raise KeyboardInterrupt
        if replay.has_ended():
            break
        watch()
    replay.finish()
