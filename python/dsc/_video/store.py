# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a receiver keeps a stream: each picture is written as soon as it is whole."""

import os
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from .._formats import y4m
from .._formats.files import Draft, printable
from .._formats.streams import is_stream, open_stream
from .._link.readers import NO_SIDE, Reader, memory_reader
from .._link.store import FileStore
from .sources import look_into


def header_of(offer: Any) -> y4m.Header:
    """The sender's own, if its notes are one that fits the offer."""
    (height, width, channels), sample_type = offer.samples
    if sample_type != "uint8" or channels not in (1, 3):
        raise ValueError("Y4M takes 8-bit pictures of one channel or three")
    plain = y4m.Header.of(width, height,
                          "grey" if channels == 1 else "4:2:0" if offer.is_420 else "4:4:4")
    with suppress(ValueError):
        told = y4m.parse_header(offer.notes)
        if told.describe() == plain.describe():
            return told
    return plain


def _last_picture(path: Path, like: y4m.Header) -> bytes:
    last = b""
    with ExitStack() as stack:
        reader = look_into(path, stack)
        if isinstance(reader, bytes) or reader.header.describe() != like.describe():
            raise ValueError(f"it is not Y4M of {like.describe()}")
        with suppress(ValueError):
            while picture := reader.read():
                last = picture
    return last


class VideoFile:
    """It takes its name with its first picture, and never ends in part of one."""

    def __init__(self, header: y4m.Header, files: FileStore, offer: Any) -> None:
        self.header, self.path, self._files = header, files.path_for(offer), files
        self._stack, self._length = ExitStack(), 0
        if self.path.suffix.lower() not in ("", ".y4m"):
            files.warn(f"{printable(str(self.path))} will hold Y4M, whatever its name.")
        self._draft: Draft | None = None
        if is_stream(self.path):
            self._file = self._stack.enter_context(open_stream(self.path, "wb"))
        else:
            self._draft = self._stack.enter_context(files.new_draft(self.path, header.size))
            self._file = self._draft.file

    def close(self) -> None:
        self._stack.close()

    def add(self, samples: bytes) -> None:
        """No samples only make sure that the file is there."""
        data = memoryview((b"" if self._length else self.header.line + b"\n") +
                          (samples and y4m.PICTURE_LINE + self.header.to_planes(samples)))
        done = 0
        try:
            while done < len(data):
                done += os.write(self._file.fileno(), data[done:])
        except OSError:
            if self._draft:
                os.ftruncate(self._file.fileno(), self._length)
            raise
        if self._draft and not self._length:
            self._files.publish(self._draft, self.path)
        self._length += done


class Inbox:
    """A receiver's store for any offer. A file goes to `files`, and so does a stream, as Y4M.

    With no `files`, it only shows streams. `show` is called with itself and each picture.
    """

    station: Any  # once there is one

    def __init__(self, files: FileStore | None,
                 show: Callable[["Inbox", bytes], object] = lambda inbox, samples: None) -> None:
        self.files, self.show = files, show
        self.offer: Any = None
        self.header: y4m.Header | None = None  # of a stream
        self.pictures = 0
        self._video: VideoFile | None = None
        self._side: Reader = NO_SIDE

    @property
    def path(self) -> Path | None:
        return self._video.path if self._video else self.files.path if self.files else None

    def close(self) -> None:
        if self._video:
            self._video.close()
        if self.files:
            self.files.close()

    def _goes_on_with(self, offer: Any) -> bool:
        """A camera may be restarted."""
        return bool(offer.is_live and self.offer.is_live and self.header and
                    header_of(offer).describe() == self.header.describe())

    def _open_stream(self, offer: Any) -> None:
        self.header = header_of(offer)
        if not self.files:
            return
        self._video = VideoFile(self.header, self.files, offer)
        if self.files.side:
            try:
                self._side = memory_reader(_last_picture(self.files.side, self.header))
            except ValueError as error:
                self.files.warn(f"The side information is not used: {error}.")

    def open(self, offer: Any) -> None:
        if self.pictures and self.files:
            if not self._goes_on_with(offer):
                raise ValueError("it would replace the pictures that have come")
        else:
            self.close()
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

    def write(self, data: bytes) -> None:
        if self.header:
            if self._video:
                self._video.add(data)
            self.pictures += 1
            self.show(self, data)
        elif self.files:
            self.files.write(data)

    def commit(self) -> None:
        if self._video:
            self._video.add(b"")
        elif self.files:
            self.files.commit()
