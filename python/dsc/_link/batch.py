# SPDX-License-Identifier: GPL-3.0-or-later
"""Several files as one sender's host: which they are, and making each ready in time."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from .. import _native
from .._formats.files import cause_of, open_input, printable
from .content import Content
from .progress import completed

# Time to make a small file ready. That is quicker than to tell the receiver to ask again.
WAIT_SECONDS = 0.003


def _is_fit(name: str) -> bool:
    return bool(_native.is_fit_name(os.fsencode(name)))


def _walk(folder: Path, left_out: dict[Path, str]) -> Iterator[Path]:
    """A link could lead to what the user never meant to send."""
    paths = sorted(folder.iterdir())
    if not paths:
        left_out[folder] = "an empty folder"
    for path in paths:
        if not _is_fit(path.name):
            left_out[path] = "hidden" if path.name.startswith(".") else "an unfit name"
        elif path.is_symlink():
            left_out[path] = "a link"
        elif path.is_dir():
            yield from _walk(path, left_out)
        elif path.is_file():
            yield path
        else:
            left_out[path] = "no regular file"


def list_files(given: Sequence[Path]) -> tuple[dict[str, Path], dict[Path, str]]:
    """The files by their names in the deepest folder that holds all, and what is left out, and why.
    """
    root = os.path.commonpath([os.path.abspath(path if path.is_dir() else path.parent)
                               for path in given])
    files: dict[str, Path] = {}
    left_out: dict[Path, str] = {}
    for path in given:
        if not path.is_dir():
            open_input(path).close()
        for each in _walk(path, left_out) if path.is_dir() else [path]:
            name = os.path.relpath(each, root)
            if not _is_fit(name) or len(os.fsencode(name)) > _native.LONGEST_NAME:
                raise ValueError(f"{printable(str(each))} cannot go as '{printable(name)}': a name "
                                 f"has at most {_native.LONGEST_NAME} bytes, no part that begins "
                                 "with a dot, and no backslash or control character")
            files[name] = each
            if len(files) > _native.MOST_BATCH_FILES:
                raise ValueError(f"more than {_native.MOST_BATCH_FILES:,} files are past the limit")
    if not files:
        raise ValueError(f"{printable(root)} has no file to send; hidden files and links do not go")
    return files, left_out


@dataclass
class Member:
    """One file of a batch. It has an error, or else all the rest."""

    name: str
    error: Exception | None = None
    content: Content | None = None
    offer: Any = None
    ready: Any = False  # the core's file
    stack: ExitStack = field(default_factory=ExitStack)


class Batch:
    """It reads and compresses each file on another thread, while the one before is on the air."""

    def __init__(self, files: dict[str, Path], open_content: Callable[[Path, ExitStack], Content],
                 offer_of: Callable[[Content], Any],
                 on_finish: Callable[[dict[str, Any], Member], object]) -> None:
        self.files, self._open_content, self._offer_of = files, open_content, offer_of
        self._on_finish, self._names = on_finish, iter(files)
        self._worker = ThreadPoolExecutor(1)
        self._present = Member("")
        self._next = self._begin_next()

    def _prepare(self, name: str) -> Member:
        member = Member(name)
        try:
            content = replace(self._open_content(self.files[name], member.stack), name=name)
            member.content, member.offer = content, self._offer_of(content)
            ready = _native.batch_file(content, member.offer)
            content.complete(ready, member.offer)
            member.ready = ready
        except (OSError, ValueError, MemoryError) as error:
            member.error = error
        return member

    def _begin_next(self) -> "Future[Member] | None":
        name = next(self._names, None)
        return self._worker.submit(self._prepare, name) if name else None

    def take(self) -> Any:
        if not (self._next and wait([self._next], WAIT_SECONDS).done):
            return None
        taken, self._next = self._next, self._begin_next()
        self._present = taken.result()
        return self._present.ready

    def finish(self, report: Any, error: BaseException | None) -> bool:
        with self._present.stack:
            progress = completed(report, None)
            if error := error or self._present.error:
                progress["cause"] = cause_of(error)
            self._on_finish(progress, self._present)
        return True

    def close(self) -> None:
        self._present.stack.close()
        if self._next:
            self._next.add_done_callback(lambda done: done.result().stack.close())
        self._worker.shutdown(wait=False)
