# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes recordings as SigMF."""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime, timezone
from pathlib import Path
from typing import Any, BinaryIO

from .outputs import atomic_output
from .recording import pair_of

# The extension's version is the first that has all the fields in use.
FIELDS_SINCE_1_1 = {"dsc:symbol_rate", "dsc:gain_db"}


class SpooledList:
    """A JSON array that grows in a file, so that memory does not."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self._separator = file, b""

    def add(self, items: str) -> None:
        self._file.write(self._separator + b"\n    " + items.encode())
        self._separator = b","

    def copy_to(self, other: BinaryIO) -> None:
        self._file.seek(0)
        shutil.copyfileobj(self._file, other)


@dataclass
class RecordingNotes:
    """They may change until the recording is complete."""

    sample_rate: float
    sps: float | None
    frame_bits: int | None = None
    frequency: float | None = None
    radio: str | None = None
    gain_db: float | None = None
    captures: list[dict[str, Any]] = field(default_factory=list)
    receiver: dict[str, Any] | None = None  # of the two-way link, if it made the recording
    pieces: SpooledList | None = None
    annotations: SpooledList | None = None

    def begin_capture(self, sample: int, lost_before: int | None, time: float) -> None:
        """At the start, and after each gap. `time` is that of its first sample, since 1970."""
        moment = datetime.fromtimestamp(time, timezone.utc).strftime("%Y-%m-%dT%H:%M:%S.%fZ")
        self.captures.append({"core:sample_start": sample, "core:datetime": moment,
                              "core:global_index": None if lost_before is None
                              else sample + lost_before})


def _without_none(fields: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None}


def _metadata(notes: RecordingNotes) -> dict[str, Any]:
    sps = notes.sps
    is_whole = sps in range(2, 9)
    own = _without_none({
        "dsc:sps": int(sps) if sps and is_whole else None,
        "dsc:symbol_rate": notes.sample_rate / sps if sps and not is_whole else None,
        "dsc:frame_bits": notes.frame_bits, "dsc:gain_db": notes.gain_db,
        "dsc:receiver": notes.receiver, "dsc:pieces": [] if notes.pieces else None})
    version = ("1.2.0" if notes.annotations else
               "1.0.0" if FIELDS_SINCE_1_1.isdisjoint(own) else "1.1.0")
    return {
        "global": _without_none({
            "core:datatype": "cf32_le", "core:version": "1.0.0",
            "core:sample_rate": notes.sample_rate, "core:recorder": "gr-dsc",
            "core:hw": notes.radio,
            "core:extensions": [{"name": "dsc", "version": version, "optional": True}], **own}),
        "captures": [_without_none({**capture, "core:frequency": notes.frequency})
                     for capture in notes.captures or [{"core:sample_start": 0}]],
        "annotations": [],
    }


def _write_metadata(notes: RecordingNotes, file: BinaryIO) -> None:
    rest = f"{json.dumps(_metadata(notes), indent=2)}\n"
    for key, spooled in (("dsc:pieces", notes.pieces), ("annotations", notes.annotations)):
        if spooled:
            before, opening, rest = rest.partition(f'"{key}": [')
            file.write((before + opening).encode())
            spooled.copy_to(file)
    file.write(rest.encode())
    file.flush()


@contextmanager
def recording_output(path: Path, notes: RecordingNotes) -> Iterator[BinaryIO]:
    """A file for cf32_le samples, which gets its metadata when it is complete."""
    if path.is_dir():
        raise ValueError(f"cannot write {path}: it is a folder")
    meta_path, data_path = pair_of(path)
    with atomic_output(meta_path) as meta, atomic_output(data_path) as data:
        yield data
        _write_metadata(notes, meta)
