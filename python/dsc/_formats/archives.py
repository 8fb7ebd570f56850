# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF archives: tar, also with gzip or xz, and zip. They are streamed, and never unpacked."""

import gzip
import io
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from .files import open_input

SUFFIXES = (".sigmf", ".sigmf.gz", ".sigmf.xz", ".sigmf.zip")
MOST_MEMBERS = 1000
MOST_METADATA_BYTES = 1 << 26
MOST_PACKED_BYTES = 1 << 36
UNPACKERS: dict[str, Callable[[Any], Any]] = {".gz": gzip.open, ".xz": lzma.open}
DAMAGE = (tarfile.TarError, zipfile.BadZipFile, gzip.BadGzipFile, lzma.LZMAError, zlib.error,
          EOFError, RuntimeError, UnicodeError, OverflowError)

Opener = Callable[[], AbstractContextManager[Any]]


@dataclass(frozen=True)
class Member:
    """So many bytes, from a place in what `open` gives."""

    name: str
    open: Opener
    first_byte: int
    size: int


class _ShortReads(io.BufferedReader):
    """tarfile would read an extended header of any size into memory."""

    def read(self, size: int | None = -1) -> bytes:
        if size is None or not 0 <= size <= MOST_METADATA_BYTES:
            raise tarfile.TarError("a header is too long")
        return super().read(size)


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except DAMAGE as error:
        raise ValueError(f"{path} is not a usable SigMF archive: {error}") from error


@contextmanager
def _open_tar(path: Path) -> Iterator[Any]:
    unpack = UNPACKERS.get(path.suffix.lower())
    with _blaming(path), open_input(path) as file:
        yield _ShortReads(unpack(file) if unpack else file)


@contextmanager
def _open_zipped(path: Path, name: str) -> Iterator[Any]:
    with _blaming(path), open_input(path) as file, zipfile.ZipFile(file) as archive, \
            archive.open(name) as member:
        yield member


def _listing(path: Path) -> Iterator[Member | None]:
    """With None for what is not a plain file."""
    if path.suffix.lower() == ".zip":
        with _blaming(path), open_input(path) as file, zipfile.ZipFile(file) as zipped:
            for entry in zipped.infolist():
                yield Member(entry.filename, partial(_open_zipped, path, entry.filename), 0,
                             entry.file_size)
        return
    with _open_tar(path) as file, tarfile.open(fileobj=file, mode="r:") as archive:
        for each in archive:
            _check_size(path, each.size)
            is_plain = each.isreg() and not each.issparse()
            yield (Member(each.name, partial(_open_tar, path), each.offset_data, each.size)
                   if is_plain else None)


def _check_size(path: Path, size: int) -> None:
    if size > MOST_PACKED_BYTES and path.suffix.lower() != ".sigmf":
        raise ValueError(f"{path} unpacks to more than the limit of 64 GiB")


def read_archive(path: Path, meta_suffix: str, data_suffix: str) -> tuple[bytes, Member]:
    """Its metadata, and where its samples are."""
    members = list(islice(_listing(path), MOST_MEMBERS + 1))
    # macOS adds such files for their attributes.
    named = [each for each in members if each and not Path(each.name).name.startswith("._")]
    metas, datas = ([each for each in named if each.name.endswith(suffix)]
                    for suffix in (meta_suffix, data_suffix))
    with _blaming(path):
        if len(members) > MOST_MEMBERS or len(metas) != 1 or len(datas) != 1:
            raise tarfile.TarError("it must hold exactly one recording")
        if metas[0].size > MOST_METADATA_BYTES:
            raise tarfile.TarError("its metadata is past the limit of 64 MiB")
    _check_size(path, datas[0].size)
    with metas[0].open() as file:
        file.seek(metas[0].first_byte)
        return file.read(metas[0].size), datas[0]
