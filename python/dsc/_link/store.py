# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a receiver finds its side information, and keeps what it is sent."""

import math
import os
import shutil
from contextlib import ExitStack, closing, suppress
from functools import partial
from pathlib import Path
from typing import Any

from .._formats.conversion import Warn
from .._formats.files import cause_of, open_input, printable
from .._formats.outputs import Draft, check_apart, check_writable
from .._formats.samples import Samples
from .._formats.streams import as_file, hang_up, is_stream
from .arrivals import Arrival, HeldFile, arrival_of
from .folders import ResumeFile, is_plain_file, last_and_next_version, place_in
from .ordinary import Form, ordinary_forms
from .readers import NO_SIDE, Reader, late_reader, memory_reader
from .side_report import SideReport

MOST_SENDERS = 16
# What a folder does with a name that it has. Unless it refuses, the last version is the side
# information for the next.
EXISTING = ("refuse", "keep", "replace")


def make_folder(out: str, who_needs: str) -> None:
    if out and not os.path.lexists(out):
        os.mkdir(out)
    if not os.path.isdir(out):
        raise ValueError(f"{who_needs} a folder, and {out!r} is none")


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

    `side` may be a folder of namesakes. `patience` is the seconds for which the reader of a pipe
    may take nothing. `existing` is one of EXISTING, or None for what suits the offer.
    """

    def __init__(self, out: str, side: Path | None, warn: Warn, patience: float = math.inf,
                 existing: str | None = None, resumes: bool = False) -> None:
        self.out, self.warn, self.patience = Path(out), warn, patience
        self.is_folder, self.resumes, self._existing = self.out.is_dir(), resumes, existing
        if existing not in (None, *EXISTING):
            raise ValueError(f"existing must be refuse, keep or replace, not {existing!r}")
        if not out or (out.endswith(os.sep) and not self.is_folder):
            raise ValueError(f"cannot write into {out!r}: there is no such folder")
        if self.is_folder:
            Draft(self.out).close()
        elif existing in ("refuse", "keep") and self.out.is_file() and not is_stream(self.out):
            raise ValueError(f"{out} would be replaced, since it is a file; --existing {existing} "
                             "needs a folder")
        else:
            check_apart([self.out], filter(None, [side]))
            check_writable(self.out)
        self._given_side = self.side = side and as_file(side)
        if self.side and not self.side.is_dir():
            open_input(self.side).close()
        self.last_version: Path | None = None
        self.is_unchanged = False  # from that, so that it is not kept twice
        self.offer: Any = None
        self.path = self.out
        self.neighbours: list[FileStore] = []  # those of an access point's other senders
        self.sides: list[Reader] = []
        self.is_whole = False
        self._arrival: Arrival | None = None
        self._resume_file: ResumeFile | None = None
        self._stack = ExitStack()

    @property
    def samples(self) -> Samples | None:
        return self._arrival.samples if self._arrival else None

    @property
    def resume_path(self) -> Path | None:
        """Before close(): of a resume file that will stay."""
        kept = self._resume_file
        return kept.path if kept and kept.has_frames else None

    def warn_of_side(self, text: str) -> None:
        """A last version is not the user's choice, and a namesake is one of many."""
        if not self.last_version:
            self.warn(text if self.side == self._given_side else printable(f"{self.side}: {text}"))

    def close(self) -> None:
        """Removes what was not committed."""
        self.clear()
        hang_up(self.out)

    def clear(self) -> None:
        self._arrival, self._resume_file, self.sides = None, None, []
        self._stack.close()

    @property
    def replaces(self) -> bool:
        return not self.is_folder or self._existing == "replace"

    def _place_in_folder(self, offer: Any, name: str | None) -> None:
        if name is None:
            raise ValueError(f"the name '{printable(os.fsdecode(offer.name))}' is not fit for a "
                             "file in a folder; give --out a file's name")
        self.path = last = place_in(self.out, name)
        if (self._existing or ("keep" if offer.file_count else "refuse")) == "keep":
            found, self.path = last_and_next_version(last)
            last = found or last
        elif last.exists() and not (self.replaces and last.is_file()):
            raise ValueError(f"{printable(str(last))} exists; to replace it, give it as --out, "
                             "or see --existing")
        self.last_version = last if is_plain_file(last) else None

    def place(self, offer: Any) -> None:
        """Finds the offer's `path` and `side`. A batch makes a folder of an `out` that is new."""
        self.offer, self.side, self.last_version = offer, self._given_side, None
        self.is_unchanged, name = False, offer.file_name and os.fsdecode(offer.file_name)
        if offer.file_count and not self.is_folder:
            make_folder(str(self.out), "several files need")
            self.is_folder = True
        if self.is_folder:
            self._place_in_folder(offer, name)
        if self.side and self.side.is_dir():
            folder, self.side = self.side, None
            with suppress(ValueError):
                namesake = place_in(folder, name) if name else folder
                self.side = namesake if is_plain_file(namesake) else None
        self.side = self.last_version or self.side

    def make_way(self) -> None:
        """Makes the folders that lead to `path`. A link may have come there meanwhile."""
        if self.is_folder:
            place_in(self.out, str(self.path.relative_to(self.out)))
            self.path.parent.mkdir(parents=True, exist_ok=True)

    def new_draft(self, path: Path, size: int) -> Draft:
        is_new = self.is_folder and not (self.replaces and self.last_version)
        draft = Draft(self.out, self.last_version) if is_new else Draft.of(path)
        if size > shutil.disk_usage(draft.folder).free:
            draft.close()
            raise ValueError(f"the disk has no room for its {size} bytes")
        return draft

    def check(self, offer: Any) -> Arrival:
        """Refuses an offer that it has no place or no format for."""
        self.place(offer)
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
        if self.side:
            fit = partial(self._fitted, HeldFile(self.side), self.warn_of_side)
            self.sides.append(fit() or late_reader(fit))
        # A model that takes only one takes the first.
        self.sides += map(self._side_from,
                          sorted(self.neighbours, key=lambda each: not each.is_whole))

    def open_resume_file(self) -> int:
        """A descriptor for the core, or -1. Without one, a transfer merely cannot be resumed."""
        if not self.resumes or is_stream(self.path):
            return -1
        assert self._arrival
        name = os.fsdecode(self.offer.file_name) if self.is_folder else self.out.name
        with suppress(OSError):
            folder = self.out if self.is_folder else self._arrival.content.folder
            self._resume_file = self._stack.enter_context(closing(ResumeFile(folder, name)))
            return os.dup(self._resume_file.descriptor)
        return -1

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
        result = self._arrival.result
        self.make_way()
        if self.last_version and result.equals(self.last_version):
            self.path, self.is_unchanged = self.last_version, True
        elif self.replaces:
            result.replace(self.path, self.patience)
        else:
            result.add_as(self.path)
        self.is_whole, self.sides = True, []

    def keep_incomplete(self) -> Path | None:
        """After a failure, keeps the file's first bytes beside its name, if they have come."""
        arrival = self._arrival
        if (self.is_whole or not arrival or not arrival.is_the_file_itself or is_stream(self.path)
                or not 0 < arrival.content.file.tell() < arrival.offer.size):
            return None
        self._arrival = None
        with suppress(OSError, ValueError):
            self.make_way()
            return arrival.content.add_beside(self.path)
        return None

    def ordinary_forms(self) -> dict[str, Form]:
        """After commit(), and before close(), as is the next."""
        assert self._arrival
        return ordinary_forms(self._arrival.result.file, self.samples)

    def side_report(self) -> SideReport | None:
        assert self._arrival
        if self.side and self.side != self.path and self._arrival.is_compared_by_bits:
            return SideReport.of(self._arrival.result.file, self.side)
        return SideReport() if self.side else None


class AccessPoint:
    """A store for each address, all in one folder, and each with the others as its neighbours."""

    def __init__(self, out: str, side: Path | None, warn: Warn, senders: int, evens_airtime: bool,
                 existing: str | None = None, resumes: bool = False) -> None:
        if not 1 <= senders <= MOST_SENDERS:
            raise ValueError(f"senders must be from 1 to {MOST_SENDERS}, not {senders}")
        make_folder(out, "several senders need")
        self.evens_airtime = evens_airtime
        side = side and as_file(side)
        self.stores = [FileStore(out, side, warn, existing=existing, resumes=resumes)
                       for _ in range(senders)]
        for store in self.stores:
            store.neighbours = [other for other in self.stores if other is not store]

    def close(self) -> None:
        for store in self.stores:
            store.close()
