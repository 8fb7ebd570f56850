# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens a user's name for a video: a Y4M file or pipe, or anything that ffmpeg reads."""

import itertools
import os
import select
import shutil
import stat
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

from .._formats import y4m
from .._formats.files import printable
from .._formats.streams import is_stream, open_stream
from .cameras import Camera, camera_of

WIDTH, HEIGHT, RATE = 320, 240, 10  # of what is made for a demonstration
# For a named pipe's first byte. Most are not video, and are refused without hanging.
PIPE_SECONDS = 3


def look_into(path: Path, stack: ExitStack, patience: float | None = PIPE_SECONDS
              ) -> y4m.Reader | bytes:
    """A reader if it is Y4M, and otherwise the bytes that a stream has lost by the look."""
    if is_stream(path):
        descriptor = stack.enter_context(open_stream(path, "rb")).fileno()
    elif path.is_file() or path.is_fifo():
        descriptor = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
        stack.callback(os.close, descriptor)
        if not select.select([descriptor], [], [], patience)[0]:
            return b""
        os.set_blocking(descriptor, True)
    else:
        return b""
    head = b""
    while not os.isatty(descriptor) and (more := os.read(descriptor, len(y4m.MAGIC) - len(head))):
        head += more
    return y4m.Reader(descriptor, head) if head == y4m.MAGIC else head


def name_for(path: Path) -> str:
    return "stdin.y4m" if is_stream(path) else path.name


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
         "-f", "yuv4mpegpipe", "-"], stdout=subprocess.PIPE, stderr=complaints))
    stack.callback(ffmpeg.kill)
    assert ffmpeg.stdout
    try:
        return camera_of(f"{path.stem}.y4m", y4m.Reader(ffmpeg.stdout.fileno()), True)
    except ValueError as error:
        complaints.seek(0)
        said = printable(complaints.read(300).decode(errors="replace").strip())
        raise ValueError(f"ffmpeg finds no video in {printable(str(path))}: {said}") from error


def _looping(reader: y4m.Reader) -> Camera:
    def read() -> bytes:
        nonlocal reader
        if picture := reader.read():
            return picture
        os.lseek(reader.descriptor, 0, os.SEEK_SET)
        reader = y4m.Reader(reader.descriptor)
        return reader.read()

    return Camera("loop.y4m", reader.header, read, True)


def open_live(path: Path | None, stack: ExitStack) -> Camera:
    """For a demonstration: the built-in scene if there is no path, and a file over and over."""
    if path is None:
        from .moving_scene import MovingScene  # SciPy would slow every command's start

        scene, moments = MovingScene(), itertools.count()
        return Camera("street.y4m", y4m.Header.of(WIDTH, HEIGHT, "grey", RATE),
                      lambda: bytes(scene.shot(next(moments) / RATE)), True)
    reader = look_into(path, stack, None)
    if isinstance(reader, bytes):
        if is_stream(path) or path.is_fifo():
            raise ValueError("a pipe must hold Y4M, as from ffmpeg -f yuv4mpegpipe")
        return _through_ffmpeg(path, stack)
    return _looping(reader) if path.is_file() else camera_of(name_for(path), reader, True)
