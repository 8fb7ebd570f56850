# SPDX-License-Identifier: GPL-3.0-or-later
"""Writing users' files so that none is ever lost."""

import fcntl
import itertools
import math
import os
import secrets
import shutil
import stat
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from .streams import Stream, is_stream

OPEN_FILES = "/proc/self/fd"
COMPARED_BYTES = 1 << 16
LONGEST_STEM = 230  # bytes, which leave room for an ending in a name of 255


class NameTaken(ValueError):
    """Of a name that was to be new."""


def _identity(path: Path) -> object:
    """Equal for all names of one file, or None for what holds nothing to lose."""
    if not os.path.exists(path):
        return os.path.realpath(path)
    status = path.stat()
    is_kept = stat.S_ISREG(status.st_mode) or stat.S_ISFIFO(status.st_mode)
    return (status.st_dev, status.st_ino) if is_kept else None


def check_apart(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    """Refuses an output that is also an input, or another output."""
    taken = {_identity(path): f"the input {path}" for path in inputs if os.path.exists(path)}
    for path in outputs:
        if (identity := _identity(path)) and identity in taken:
            raise ValueError(f"the output {path} would overwrite {taken[identity]}")
        taken[identity] = f"the other output {path}"


def _hidden_name(folder: Path) -> Path:
    return folder / f".gr_dsc-{secrets.token_hex(8)}"


class Draft:
    """A file that takes a name only when it is given one, and is otherwise removed.

    Where the system allows, it has no name at all until then, so that nothing is left however the
    process ends. It has the permissions of a new file, or else of the one that it is `like`.
    """

    def __init__(self, folder: Path, like: Path | None = None, mode: int = 0o666) -> None:
        self.folder = folder
        self._name: Path | None = None
        kept = stat.S_IMODE(like.stat().st_mode) if like and like.is_file() else None
        try:
            descriptor = self._create(mode if kept is None else kept)
        except OSError as error:
            raise ValueError(f"cannot write {like or folder}: {error.strerror}") from error
        self.file: BinaryIO = os.fdopen(descriptor, "w+b")
        if kept is not None:
            with suppress(PermissionError):  # FAT has none
                os.fchmod(descriptor, kept)

    def _create(self, mode: int) -> int:
        if hasattr(os, "O_TMPFILE") and os.path.isdir(OPEN_FILES):
            with suppress(OSError):
                return os.open(self.folder, os.O_RDWR | os.O_TMPFILE, mode)
        self._name = _hidden_name(self.folder)
        return os.open(self._name, os.O_RDWR | os.O_CREAT | os.O_EXCL, mode)

    @classmethod
    def of(cls, path: Path) -> "Draft":
        if is_stream(path):
            return cls(Path(tempfile.gettempdir()), mode=0o600)
        if path.exists() and not path.is_file():
            raise ValueError(f"cannot write {path}: it is not a regular file or a pipe")
        if path.exists() and not os.access(path, os.W_OK):
            raise ValueError(f"cannot write {path}: it is read-only")
        return cls(Path(os.path.realpath(path)).parent, path)

    def __enter__(self) -> "Draft":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._name:
            self._name.unlink(missing_ok=True)
        with suppress(OSError):  # of writing what is no longer wanted
            self.file.close()

    def equals(self, path: Path) -> bool:
        self.file.seek(0)
        with path.open("rb") as other:
            while (own := self.file.read(COMPARED_BYTES)) == other.read(COMPARED_BYTES):
                if not own:
                    return True
        return False

    def _link(self, path: Path) -> None:
        self.file.flush()
        os.fsync(self.file.fileno())
        if self._name:
            os.link(self._name, path)
        else:  # Python follows the link in /proc only if it is given some descriptor
            os.link(f"{OPEN_FILES}/{self.file.fileno()}", path, src_dir_fd=self.file.fileno())

    def replace(self, path: Path, patience: float = math.inf) -> None:
        """A stream, too, gets nothing until then. `patience` is for its reader, in seconds."""
        self.file.flush()
        if is_stream(path):
            self.file.seek(0)
            with Stream(path, True, patience) as stream:
                shutil.copyfileobj(self.file, stream)
            return
        if self._name:
            os.fsync(self.file.fileno())
        else:
            self._link(name := _hidden_name(self.folder))
            self._name = name
        os.replace(self._name, os.path.realpath(path))

    def add_as(self, path: Path) -> None:
        """Refuses a name that has been taken, even a moment ago."""
        try:
            self._link(path)
        except OSError as error:
            if os.path.lexists(path):
                raise NameTaken(f"{path} exists") from error
            if not self._name:
                raise
            os.rename(self._name, path)  # FAT has no links

    def add_beside(self, path: Path, ending: str = ".incomplete") -> Path:
        """Under the first free name that begins as `path` does, and goes on with `ending`."""
        stem = os.fsdecode(os.fsencode(path.name)[:LONGEST_STEM])
        folder = self.folder if path.is_symlink() else path.parent
        for number in itertools.count(1):
            with suppress(NameTaken):
                self.add_as(name := folder / f"{stem}{ending}{f'-{number}' * (number > 1)}")
                break
        return name

    def add_as_or_beside(self, path: Path) -> Path:
        """For what is incomplete, which never takes the place of a file."""
        with suppress(NameTaken):
            self.add_as(path)
            return path
        return self.add_beside(path)


def check_writable(path: Path) -> None:
    """For an output that is written after a long run."""
    with Draft.of(path) as draft:
        try:
            os.write(draft.file.fileno(), b"\0")
        except OSError as error:
            raise ValueError(f"cannot write {path}: {error.strerror}") from error


@contextmanager
def sole_writer(path: Path) -> Iterator[None]:
    """Refuses a second process, where the file system has locks. They end with their process."""
    target = Path(os.path.realpath(path))
    lock = target.with_name(f".{target.name[:200]}.lock")
    with lock.open("a") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            raise ValueError(f"another run is writing {path}") from error
        except OSError:
            pass
        try:
            yield
        finally:
            lock.unlink(missing_ok=True)


@contextmanager
def atomic_output(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the name `path` only once it is complete."""
    with Draft.of(path) as draft:
        yield draft.file
        draft.replace(path)
