# SPDX-License-Identifier: GPL-3.0-or-later
"""A recording that is written in real time, with an annotation for each burst."""

import heapq
import itertools
import json
import queue
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from .archives import MOST_METADATA_BYTES
from .files import cause_of
from .outputs import Draft
from .recording import pair_of
from .recording_output import RecordingNotes, SpooledList, recording_output

BATCH_SAMPLES = 1 << 16
WAITING_BATCHES = 128  # 8 s at the usual rate, in 64 MB, for which the disk may stall
# SigMF wants annotations in order, and none comes this many places late.
UNSORTED_ANNOTATIONS = 256

Annotation = dict[str, Any]


class LiveRecording:
    """A thread does the writing. If the disk stays too slow, the caller waits: nothing is dropped.
    """

    def __init__(self, file: BinaryIO, annotations: SpooledList, pieces: SpooledList | None,
                 warn: Callable[[str], object]) -> None:
        self.count = 0  # of the samples so far
        self.error: OSError | None = None
        self._file, self._annotations, self._pieces, self._warn = file, annotations, pieces, warn
        self._batch: tuple[list[Any], list[Annotation]] = [], []
        self._batch_start = 0
        self._unsorted: list[tuple[int, int, Annotation]] = []
        self._order = itertools.count()
        self._waiting: queue.Queue[Any] = queue.Queue(WAITING_BATCHES)
        self._writer = threading.Thread(target=self._write_all, daemon=True)
        self._writer.start()

    def write(self, samples: Any) -> None:
        """It keeps the array."""
        self._batch[0].append(samples)
        self.count += len(samples)
        if self.count - self._batch_start >= BATCH_SAMPLES:
            self._hand_over()

    def annotate(self, start: int, count: int, label: str, fields: Annotation) -> None:
        self._batch[1].append({"core:sample_start": start, "core:sample_count": count,
                               "core:label": label, **fields})
        if len(self._batch[1]) >= UNSORTED_ANNOTATIONS:
            self._hand_over()

    def _hand_over(self) -> None:
        self._waiting.put(self._batch)
        self._batch, self._batch_start = ([], []), self.count

    def _write(self, pieces: list[Any], annotations: list[Annotation]) -> None:
        self._file.write(b"".join(piece.data for piece in pieces))
        if self._pieces and pieces:
            self._pieces.add(",".join(str(len(piece)) for piece in pieces))
        for each in annotations:
            heapq.heappush(self._unsorted, (each["core:sample_start"], next(self._order), each))
            if len(self._unsorted) > UNSORTED_ANNOTATIONS:
                self._annotations.add(json.dumps(heapq.heappop(self._unsorted)[2]))

    def _write_all(self) -> None:
        while batch := self._waiting.get():
            try:
                if not self.error:
                    self._write(*batch)
            except OSError as error:
                self.error = error
                self._warn(f"The recording has failed: {cause_of(error)}.")

    def stop(self) -> None:
        self._hand_over()
        self._waiting.put(None)
        self._writer.join()

    def finish(self) -> None:
        """After stop(). No annotation may reach past the samples."""
        if self.error:
            raise self.error
        for start, _, each in sorted(self._unsorted):
            if start <= self.count:
                count = min(each["core:sample_count"], self.count - start)
                self._annotations.add(json.dumps({**each, "core:sample_count": count}))


@contextmanager
def live_recording(path: Path, notes: RecordingNotes, warn: Callable[[str], object]
                   ) -> Iterator[LiveRecording]:
    """It is kept even if the run fails or is interrupted, since it cannot be made again."""
    meta_path, data_path = pair_of(path)
    with ExitStack() as spools, ExitStack() as output:
        def spool() -> SpooledList:
            return SpooledList(spools.enter_context(Draft.of(meta_path)).file)

        file = output.enter_context(recording_output(path, notes))
        notes.annotations, notes.pieces = spool(), spool() if notes.receiver else None
        recording = LiveRecording(file, notes.annotations, notes.pieces, warn)
        try:
            yield recording
        finally:
            recording.stop()
            notes.captures = [each for each in notes.captures
                              if each["core:sample_start"] < recording.count]
            try:
                recording.finish()
                output.close()
            except OSError as error:
                raise ValueError(f"cannot write {data_path}: {error.strerror}") from error
            if meta_path.stat().st_size > MOST_METADATA_BYTES:
                warn(f"{meta_path} is past the 64 MiB that gr_dsc rx reads.")
