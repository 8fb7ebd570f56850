# SPDX-License-Identifier: GPL-3.0-or-later
"""What send and transfer do with a Y4M input."""

import sys
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from contextlib import ExitStack
from pathlib import Path

from .._formats import streams, y4m
from .._video.cameras import Camera, camera_of
from .._video.sources import PIPE_SECONDS, look_into, name_for
from . import options


def add_arguments(parser: ArgumentParser, usual: str) -> None:
    options.add_max_error(parser)
    parser.add_argument("--live", action=BooleanOptionalAction,
                        help="Y4M: drop pictures rather than fall behind the clock "
                             f"(default: {usual})")


def _may_be_video(arguments: Namespace) -> bool:
    """Without the modem, transfer takes any file as bytes."""
    if arguments.model == "bits" or arguments.sample_type or arguments.shape:
        return False
    return bool(arguments.command == "send" or arguments.modem or arguments.model)


def open_input(path: Path, arguments: Namespace, stack: ExitStack) -> Path:
    """Sets `arguments.video`, which is read as it comes. Any other stream is copied to a file."""
    if arguments.command == "transfer":
        arguments.modem |= bool(arguments.max_error or arguments.live or arguments.more)
    found = (look_into(path, stack, None if arguments.live else PIPE_SECONDS)
             if _may_be_video(arguments) else b"")
    arguments.video = found if isinstance(found, y4m.Reader) else None
    if isinstance(found, y4m.Reader):
        arguments.modem = True
        return path
    if arguments.live:
        raise ValueError("--live is for Y4M video, as from ffmpeg -f yuv4mpegpipe")
    if not (_may_be_video(arguments) or arguments.model) and path.suffix.lower() == ".y4m":
        print("This goes as plain bytes. --modem would send it as video.", file=sys.stderr)
    return streams.spooled(path, found)


def camera_from(arguments: Namespace) -> Camera:
    return camera_of(name_for(arguments.file), arguments.video, arguments.live,
                     in_real_time=arguments.command == "send")
