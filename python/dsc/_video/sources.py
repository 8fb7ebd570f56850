# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens a user's name for a video: a Y4M file or pipe, or anything that ffmpeg reads."""

import itertools
import shutil
import stat
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from .._formats import y4m
from .._formats.files import Version, open_input, printable
from .._formats.streams import Stream, as_file, is_stream, spool
from . import HEIGHT, RATE, WIDTH
from .cameras import Camera, camera_of


def _begin(path: Path, stack: ExitStack) -> tuple[Any, bytes]:
    """The open file or stream, and as many bytes of it as tell whether it is Y4M."""
    file = stack.enter_context(Stream(path, is_output=False) if is_stream(path) else
                               open_input(path).detach())  # type: ignore[attr-defined]
    head = b""
    while (len(head) < len(y4m.MAGIC) and not file.isatty() and
           (more := file.read(len(y4m.MAGIC) - len(head)))):
        head += more
    return file, head


def _reader(path: Path, file: Any, head: bytes) -> y4m.Reader:
    if is_stream(path):
        return y4m.Reader(file, head)
    return y4m.Reader(file, head, Version(path, file.fileno()).check)


def open_video(path: Path, stack: ExitStack) -> y4m.Reader | None:
    """None if it is not Y4M."""
    file, head = _begin(path, stack)
    return _reader(path, file, head) if head == y4m.MAGIC else None


def video_or_file(path: Path, stack: ExitStack) -> y4m.Reader | Path:
    """Y4M is read as it comes. Any other stream is copied to a file."""
    if not is_stream(path):
        return open_video(path := as_file(path), stack) or path
    stream, head = _begin(path, stack)
    return _reader(path, stream, head) if head == y4m.MAGIC else spool(path, stream, head)


def name_for(path: Path) -> str:
    return "stdin.y4m" if path.parent == Path("/dev/fd") else path.name


def _through_ffmpeg(path: Path, stack: ExitStack) -> Camera:
    if not shutil.which("ffmpeg"):
        raise ValueError(f"{printable(str(path))} is not Y4M, and there is no ffmpeg to read it")
    is_device = stat.S_ISCHR(path.stat().st_mode)
    if is_device and sys.platform != "linux":
        raise ValueError("only Linux opens a camera by its device: have ffmpeg pipe Y4M to -")
    source = (["-f", "v4l2", "-i", str(path.absolute())] if is_device else
              ["-re", "-stream_loop", "-1", "-i", f"file:{path}"])
    fit = f"scale={WIDTH}:{HEIGHT}:force_original_aspect_ratio=decrease,fps={RATE}"
    complaints = stack.enter_context(tempfile.TemporaryFile())
    ffmpeg = stack.enter_context(subprocess.Popen(
        ["ffmpeg", "-nostdin", "-loglevel", "error", *source, "-vf", fit, "-pix_fmt", "gray",
         "-f", "yuv4mpegpipe", "-"], bufsize=0, stdout=subprocess.PIPE, stderr=complaints))
    stack.callback(ffmpeg.kill)
    assert ffmpeg.stdout
    try:
        return camera_of(f"{path.stem}.y4m", y4m.Reader(ffmpeg.stdout), True)
    except ValueError as error:
        complaints.seek(0)
        said = printable(complaints.read(300).decode(errors="replace").strip())
        raise ValueError(f"ffmpeg finds no video in {printable(str(path))}: {said}") from error


def _looping(reader: y4m.Reader) -> Camera:
    def read() -> bytes:
        nonlocal reader
        if picture := reader.read():
            return picture
        reader.file.seek(0)
        reader = y4m.Reader(reader.file)
        return reader.read()

    return Camera("loop.y4m", reader.header, read, True)


def open_live(path: Path | None, stack: ExitStack) -> Camera:
    """For a demonstration: the built-in scene if there is no path, and a file over and over."""
    if path is None:
        from .moving_scene import MovingScene  # SciPy would slow every command's start

        scene, moments = MovingScene(), itertools.count()
        return Camera("street.y4m", y4m.Header.of(WIDTH, HEIGHT, "grey", RATE),
                      lambda: bytes(scene.shot(next(moments) / RATE)), True)
    reader = open_video(path, stack) if is_stream(path) or path.is_file() else None
    if not reader:
        if is_stream(path):
            raise ValueError("a pipe must hold Y4M, as from ffmpeg -f yuv4mpegpipe")
        return _through_ffmpeg(path, stack)
    return _looping(reader) if path.is_file() else camera_of(name_for(path), reader, True)
