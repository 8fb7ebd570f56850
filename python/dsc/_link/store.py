# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a receiver finds its side information, and keeps what it is sent."""

import math
import os
import shutil
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import Any

from .._formats.conversion import Warn
from .._formats.files import cause_of, open_input, printable
from .._formats.outputs import Draft, check_apart, check_writable
from .._formats.samples import Samples
from .._formats.streams import as_file, hang_up, is_stream
from .arrivals import Arrival, HeldFile, arrival_of
from .ordinary import Form, ordinary_forms
from .readers import NO_SIDE, Reader, late_reader, memory_reader
from .side_report import SideReport

MOST_SENDERS = 16


class MemoryStore:
    """The core calls open(), then `sides` and write(), and commit() once the digest is right."""

    def __init__(self, side: bytes = b"") -> None:
        self.sides = [memory_reader(side)]
        self.data = bytearray()

    def open(self, offer: Any) -> None:
        self.data.clear()

    def write(self, data: bytes) -> None:
        self.data += data

    def commit(self) -> None:
        """It is all in `data`."""


class FileStore:
    """As a MemoryStore, but into a file, or into a folder under the sender's name for it.

    `patience` is the seconds for which the reader of a pipe may take nothing.
    """

    def __init__(self, out: str, side: Path | None, warn: Warn, patience: float = math.inf) -> None:
        self.out, self.warn, self.patience = Path(out), warn, patience
        self.is_folder = self.out.is_dir()
        if not out or (out.endswith(os.sep) and not self.is_folder):
            raise ValueError(f"cannot write into {out!r}: there is no such folder")
        if self.is_folder:
            Draft(self.out).close()
        else:
            check_apart([self.out], filter(None, [side]))
            check_writable(self.out)
        self.side = side = side and as_file(side)
        if side:
            open_input(side).close()
        self.offer: Any = None
        self.path = self.out
        self.neighbours: list[FileStore] = []  # those of an access point's other senders
        self.sides: list[Reader] = []
        self.is_whole = False
        self._held_side = side and HeldFile(side)
        self._arrival: Arrival | None = None
        self._stack = ExitStack()

    @property
    def samples(self) -> Samples | None:
        return self._arrival.samples if self._arrival else None

    def close(self) -> None:
        """Removes what was not committed."""
        self.clear()
        hang_up(self.out)

    def clear(self) -> None:
        self._arrival, self.sides = None, []
        self._stack.close()

    def path_for(self, offer: Any) -> Path:
        if not self.is_folder:
            return self.out
        if offer.file_name is None:
            raise ValueError(f"the name '{printable(os.fsdecode(offer.name))}' is not fit for a "
                             "file in a folder; give --out a file's name")
        path = self.out / os.fsdecode(offer.file_name)
        if os.path.lexists(path):
            raise ValueError(f"{printable(str(path))} exists; to replace it, give it as --out")
        return path

    def new_draft(self, path: Path, size: int) -> Draft:
        draft = Draft(self.out) if self.is_folder else Draft.of(path)
        if size > shutil.disk_usage(draft.folder).free:
            draft.close()
            raise ValueError(f"the disk has no room for its {size} bytes")
        return draft

    def check(self, offer: Any) -> Arrival:
        """Refuses an offer that it has no place or no format for."""
        self.offer, self.path = offer, self.path_for(offer)
        if offer.is_stream:
            raise ValueError("video needs a receiver of its own")
        return arrival_of(offer, self.path, self.warn)

    def _fitted(self, side: HeldFile, warn: Warn) -> Reader | None:
        assert self._arrival
        if not self._arrival.is_ready_for_sides:
            return None
        try:
            return self._arrival.fit(side, self._stack, warn)
        except (OSError, ValueError) as error:
            warn(f"The side information is not used: {cause_of(error)}.")
            return NO_SIDE

    def _side_from(self, neighbour: "FileStore") -> Reader:
        """Its content as it grows, if that is laid out as ours. Otherwise its finished file."""
        fitted = late_reader(lambda: self._fitted(neighbour._arrival.held, len)
                             if neighbour._arrival and neighbour.is_whole else None)

        def read(offset: int, count: int) -> bytes:
            own, other = self._arrival, neighbour._arrival
            if own and other and own.layout and own.layout == other.layout:
                return other.read(offset - own.offer.preface + other.offer.preface, count)
            return fitted(offset, count)

        return read

    def open(self, offer: Any) -> None:
        self.clear()
        self.is_whole, arrival = False, self.check(offer)
        arrival.begin(lambda size: self._stack.enter_context(self.new_draft(self.path, size)))
        self._arrival = arrival
        if not arrival.takes_sides:
            return
        if self._held_side:
            fit = partial(self._fitted, self._held_side, self.warn)
            self.sides.append(fit() or late_reader(fit))
        # A model that takes only one takes the first.
        self.sides += map(self._side_from,
                          sorted(self.neighbours, key=lambda each: not each.is_whole))

    def write(self, data: bytes) -> None:
        assert self._arrival
        try:
            self._arrival.write(data)
        except OSError:
            self._arrival.is_the_file_itself = False  # a full disk is no place to keep it
            raise

    def commit(self) -> None:
        assert self._arrival
        self._arrival.finish()
        if self.is_folder:
            self._arrival.result.add_as(self.path)
        else:
            self._arrival.result.replace(self.path, self.patience)
        self.is_whole, self.sides = True, []

    def keep_incomplete(self) -> Path | None:
        """After a failure, keeps the file's first bytes beside its name, if they have come."""
        arrival = self._arrival
        if (self.is_whole or not arrival or not arrival.is_the_file_itself or is_stream(self.path)
                or not 0 < arrival.content.file.tell() < arrival.offer.size):
            return None
        self._arrival = None
        with suppress(OSError):
            return arrival.content.add_beside(self.path)
        return None

    def ordinary_forms(self) -> dict[str, Form]:
        """After commit(), and before close(), as is the next."""
        assert self._arrival
        return ordinary_forms(self._arrival.result.file, self.samples)

    def side_report(self) -> SideReport | None:
        assert self._arrival
        if self.side and self._arrival.is_compared_by_bits:
            return SideReport.of(self._arrival.result.file, self.side)
        return SideReport() if self.side else None


class AccessPoint:
    """A store for each address, all in one folder, and each with the others as its neighbours."""

    def __init__(self, out: str, side: Path | None, warn: Warn, senders: int, evens_airtime: bool
                 ) -> None:
        if not 1 <= senders <= MOST_SENDERS:
            raise ValueError(f"senders must be from 1 to {MOST_SENDERS}, not {senders}")
        if out and not os.path.lexists(out):
            os.mkdir(out)
        if not os.path.isdir(out):
            raise ValueError(f"several senders need a folder, and {out!r} is none")
        self.evens_airtime = evens_airtime
        side = side and as_file(side)
        self.stores = [FileStore(out, side, warn) for _ in range(senders)]
        for store in self.stores:
            store.neighbours = [other for other in self.stores if other is not store]

    def close(self) -> None:
        for store in self.stores:
            store.close()
