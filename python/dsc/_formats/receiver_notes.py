# SPDX-License-Identifier: GPL-3.0-or-later
"""What a receiver of the two-way link adds to its recording, so that it can be replayed."""

import heapq
import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np


class Event(NamedTuple):
    start: int
    type: str
    mcs: int
    bits: bytes  # one to a byte


def event_fields(type_name: str, mcs: int, bits: bytes) -> dict[str, Any]:
    """For its annotation."""
    packed = np.packbits(np.frombuffer(bits, np.uint8)).tobytes()
    return {"dsc:event": type_name, **({"dsc:mcs": mcs, "dsc:bits": packed.hex()} if bits else {})}


def _is_count(value: Any, most: int = 1 << 62) -> bool:
    return type(value) is int and 0 <= value <= most


def _event_in(annotation: dict[str, Any]) -> Event:
    start, type_name = annotation.get("core:sample_start"), annotation["dsc:event"]
    mcs, text = annotation.get("dsc:mcs", 0), annotation.get("dsc:bits", "")
    try:
        if _is_count(start) and _is_count(mcs, 255) and type_name.isascii():
            bits = np.unpackbits(np.frombuffer(bytes.fromhex(text), np.uint8))
            return Event(annotation["core:sample_start"], type_name, mcs, bits.tobytes())
    except (AttributeError, TypeError, ValueError):
        pass
    raise ValueError(f"the annotation at sample {start!r:.40} is damaged")


@dataclass(frozen=True)
class ReceiverNotes:
    senders: int
    keeps_listening: bool
    pieces: list[int]  # the lengths in which the receiver took its samples
    events: list[Event]  # in order; the bursts that it heard are left out

    @classmethod
    def of(cls, metadata: dict[str, Any]) -> "ReceiverNotes | None":
        fields, annotations = metadata["global"], metadata.get("annotations", [])
        if (receiver := fields.get("dsc:receiver")) is None:
            return None
        pieces = fields.get("dsc:pieces", [])
        if not isinstance(receiver, dict) or not _is_count(receiver.get("senders", 1)):
            raise ValueError("dsc:receiver must be an object, with a number of senders")
        if not isinstance(pieces, list) or not all(map(_is_count, pieces)):
            raise ValueError("dsc:pieces must be a list of whole numbers")
        if not (isinstance(annotations, list) and
                all(isinstance(each, dict) for each in annotations)):
            raise ValueError("annotations must be a list of objects")
        events = [_event_in(each) for each in annotations
                  if each.get("dsc:event", "heard") != "heard"]
        return cls(receiver.get("senders", 1), receiver.get("keeps_listening") is True, pieces,
                   sorted(events, key=lambda event: event.start))

    def interleave(self, chunks: Iterator[Any]) -> Iterator[Any]:
        """The samples as the receiver took them, with each Event in its place among them."""
        marks: Iterable[tuple[int, Event | None]] = heapq.merge(
            ((end, None) for end in itertools.accumulate(self.pieces)),
            ((event.start, event) for event in self.events), key=lambda mark: mark[0])
        position, held = 0, np.empty(0, np.complex64)
        for end, event in marks:
            while position + len(held) < end:
                if (chunk := next(chunks, None)) is None:
                    yield held
                    return
                if len(held) >= len(chunk):  # no station takes so much at once
                    yield held
                    position, held = position + len(held), held[:0]
                held = np.concatenate([held, chunk])
            if end > position:
                yield held[:end - position]
                position, held = end, held[end - position:]
            if event:
                yield event
        yield held
        yield from chunks
