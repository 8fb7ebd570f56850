# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a receiver keeps a stream: each picture is written as soon as it is whole."""

import os
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from .._formats import y4m
from .._formats.files import cause_of, printable
from .._formats.names import asks_for_another_format
from .._formats.outputs import Draft
from .._formats.streams import Stream, is_stream
from .._link.progress import completed
from .._link.readers import NO_SIDE, Reader, memory_reader
from .._link.store import FileStore
from .sources import open_video


def header_of(offer: Any) -> y4m.Header:
    """The sender's own, if its notes are one that fits the offer."""
    with suppress(ValueError):
        told = y4m.parse_header(offer.notes)
        if (told.grid, told.sample_type, told.layout == "4:2:0") == (*offer.samples, offer.is_420):
            return told
    (height, width, channels), sample_type = offer.samples
    if sample_type != "uint8" or channels not in (1, 3):
        raise ValueError("without a Y4M header, pictures must have 8 bits, and 1 or 3 channels")
    return y4m.Header.of(width, height,
                         "grey" if channels == 1 else "4:2:0" if offer.is_420 else "4:4:4")


def _last_picture(path: Path, like: y4m.Header) -> bytes:
    last = b""
    with ExitStack() as stack:
        reader = open_video(path, stack)
        if not reader or reader.header.describe() != like.describe():
            raise ValueError(f"it is not Y4M of {like.describe()}")
        with suppress(ValueError):
            while picture := reader.read():
                last = picture
    return last


def video_path(files: FileStore, offer: Any) -> Path:
    files.place(offer)
    path = files.path
    if asks_for_another_format(path, os.fsdecode(offer.name), ".y4m"):
        raise ValueError(f"cannot write {path}: video is written only as Y4M; give --out the "
                         "ending .y4m, or give - and pipe it to ffmpeg")
    return path


class VideoFile:
    """It has a name from its first picture on, and never ends in part of one.

    If a file has the name already, it grows beside that, and replaces it only at the stream's end.
    """

    def __init__(self, header: y4m.Header, files: FileStore, offer: Any) -> None:
        self.header, self.path, self._files = header, video_path(files, offer), files
        self.place = self.path  # where its pictures are
        self._length = 0
        self._output: Draft | Stream = (Stream(self.path, True, files.patience)
                                        if is_stream(self.path) else
                                        files.new_draft(self.path, header.size))

    def close(self) -> None:
        self._output.close()

    def _append(self, draft: Draft, data: bytes) -> None:
        rest = memoryview(data)
        try:
            while rest:
                rest = rest[os.write(draft.file.fileno(), rest):]
        except OSError:
            os.ftruncate(draft.file.fileno(), self._length)
            raise
        if not self._length:
            self.place = draft.add_as_or_beside(self.path)

    def add(self, samples: bytes, tags: bytes = b"") -> None:
        """No samples only make sure that the file is there."""
        data = ((b"" if self._length else self.header.line + b"\n") +
                (samples and y4m.MARK + tags + b"\n" + self.header.to_planes(samples)))
        if isinstance(self._output, Stream):
            self._output.write(data)
        else:
            self._append(self._output, data)
        if samples and not self._length and self.place != self.path:
            self._files.warn(f"{self.path} exists, so the pictures go to {self.place} until the "
                             "stream has ended.")
        self._length += len(data)

    def commit(self) -> None:
        self.add(b"")
        if isinstance(self._output, Draft):
            os.fsync(self._output.file.fileno())
        if self.place != self.path:
            if not self._files.replaces:
                raise ValueError(f"{self.path} exists")
            os.replace(self.place, os.path.realpath(self.path))
            self.place = self.path


class Inbox:
    """A receiver's store for any offer. A file goes to `files`, and so does a stream, as Y4M.

    With no `files`, it only shows streams. `show` is called with itself and each picture. With
    `on_finish` it also takes batches. That is called with the progress and itself for each file of
    one, and for every transfer if it `keeps_listening`.
    """

    station: Any  # once there is one

    def __init__(self, files: FileStore | None,
                 show: Callable[["Inbox", bytes], object] = lambda inbox, samples: None,
                 on_finish: Callable[[dict[str, Any], "Inbox"], object] | None = None,
                 keeps_listening: bool = False) -> None:
        self.files, self.show = files, show
        self._on_finish, self._keeps_listening = on_finish, keeps_listening
        self.takes_several = bool(on_finish and files and
                                  (files.is_folder or not os.path.lexists(files.out)))
        self._forget()

    def _forget(self) -> None:
        self.offer: Any = None
        self.header: y4m.Header | None = None  # of a stream
        self.pictures = 0
        self._video: VideoFile | None = None
        self._side: Reader = NO_SIDE
        self._tags, self.is_whole = b"", False

    @property
    def path(self) -> Path | None:
        return self._video.path if self._video else self.files.path if self.files else None

    @property
    def name(self) -> str | None:
        """The sender's for it, even if it was refused."""
        offer = self.files and self.files.offer or self.offer
        return os.fsdecode(offer.name) if offer else None

    def close(self) -> None:
        if self._video:
            self._video.close()
        if self.files:
            self.files.close()

    def finish(self, report: Any, error: BaseException | None) -> bool:
        return self.tell_and_forget(completed(report, error))

    def tell_and_forget(self, progress: dict[str, Any]) -> bool:
        """False of a lone file, which is left for the caller to look at."""
        if not (self._keeps_listening or progress["file_count"]):
            return False
        assert self._on_finish and self.files
        try:
            self._on_finish(progress, self)
        finally:
            self.close()
            self._forget()
            self.files.offer = None
        return True

    def keep_incomplete(self) -> Path | None:
        """After a failure: where the part that has come is, if it is anywhere."""
        if self._video:
            is_kept = self.pictures and not self.is_whole and not is_stream(self._video.path)
            return self._video.place if is_kept else None
        return self.files.keep_incomplete() if self.files else None

    def _open_stream(self, offer: Any) -> None:
        self.header = header_of(offer)
        if not self.files:
            return
        self._video = VideoFile(self.header, self.files, offer)
        if self.files.side:
            try:
                self._side = memory_reader(_last_picture(self.files.side, self.header))
            except ValueError as error:
                self.files.warn_of_side(f"The side information is not used: {cause_of(error)}.")

    def open(self, offer: Any) -> None:
        """A live sender that is restarted goes on in the same file."""
        if not self.pictures:
            if self._video:
                self._video.close()
            self.header, self._video, self._side = None, None, NO_SIDE
            if offer.is_stream:
                self._open_stream(offer)
            elif self.files:
                self.files.open(offer)
            else:
                raise ValueError(f"{printable(os.fsdecode(offer.name))} is not video, and there is "
                                 "no --out for it")
        self.offer = offer

    @property
    def sides(self) -> list[Reader]:
        return self.files.sides if self.files and not self.header else [self._side]

    def open_resume_file(self) -> int:
        return self.files.open_resume_file() if self.files and not self.header else -1

    def note(self, tags: bytes) -> None:
        if not y4m.TAGS.fullmatch(tags):
            raise ValueError("a picture's notes are not Y4M's tags")
        self._tags = tags

    def write(self, data: bytes) -> None:
        if self.header:
            if self._video:
                self._video.add(self.header.clipped(data) if self.offer.max_error else data,
                                self._tags)
            self._tags = b""
            self.pictures += 1
            self.show(self, data)
        elif self.files:
            self.files.write(data)

    def commit(self) -> None:
        if self._video:
            self._video.commit()
        elif self.files:
            self.files.commit()
        self.is_whole = True
