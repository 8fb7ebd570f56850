"""Reading and writing users' files so that none is ever lost."""

import fcntl
import json
import os
import stat
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO


def open_input(path: Path) -> BinaryIO:
    if not stat.S_ISREG(path.stat().st_mode):
        raise ValueError(f"{path} is not a regular file")
    return path.open("rb")


def size_of(file: BinaryIO) -> int:
    return os.fstat(file.fileno()).st_size


def _permissions_for(path: Path) -> int:
    if path.exists():
        return stat.S_IMODE(path.stat().st_mode)
    umask = os.umask(0)
    os.umask(umask)
    return 0o666 & ~umask


def _check_replaceable(path: Path, inputs: Iterable[Path]) -> None:
    if not path.exists():
        return
    if not path.is_file():
        raise ValueError(f"cannot write {path}: it is not a regular file")
    if not os.access(path, os.W_OK):
        raise ValueError(f"cannot write {path}: it is read-only")
    for source in inputs:
        if source.exists() and path.samefile(source):
            raise ValueError(f"the output {path} would overwrite the input {source}")


def _open_draft(path: Path, inputs: Iterable[Path]) -> tuple[int, str]:
    _check_replaceable(path, inputs)
    try:
        return tempfile.mkstemp(prefix=".gr_dsc-", dir=Path(os.path.realpath(path)).parent)
    except OSError as error:
        raise ValueError(f"cannot write {path}: {error.strerror}") from error


def check_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """For an output that is written after a long run."""
    descriptor, draft = _open_draft(path, inputs)
    try:
        os.write(descriptor, b"\0")
    except OSError as error:
        raise ValueError(f"cannot write {path}: {error.strerror}") from error
    finally:
        os.close(descriptor)
        os.unlink(draft)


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
def atomic_output(path: Path, inputs: Iterable[Path] = ()) -> Iterator[BinaryIO]:
    """A file that takes the name `path` only once it is complete."""
    descriptor, draft = _open_draft(path, inputs)
    target = Path(os.path.realpath(path))
    try:
        with os.fdopen(descriptor, "wb") as file:
            os.fchmod(descriptor, _permissions_for(target))
            yield file
            file.flush()
            os.fsync(descriptor)
        os.replace(draft, target)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(draft)


def decode_text(data: bytes) -> str:
    """In UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.

    Only ASCII keys and numbers are ever used, so a comment in a legacy code page does no harm.
    """
    return data.decode(json.detect_encoding(data), "replace")


def parse_json(data: bytes, path: Path) -> Any:
    try:
        return json.loads(decode_text(data))
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{path} is not valid JSON: {error}") from error


def read_bytes(path: Path, most_bytes: int) -> bytes:
    with open_input(path) as file:
        if size_of(file) > most_bytes:
            raise ValueError(f"{path} is larger than the limit of {most_bytes} bytes")
        return file.read()


def read_json(path: Path, most_bytes: int) -> Any:
    return parse_json(read_bytes(path, most_bytes), path)
