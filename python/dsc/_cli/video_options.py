# SPDX-License-Identifier: GPL-3.0-or-later
"""What send and transfer do with a Y4M input."""

import sys
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from contextlib import ExitStack

from .._formats import streams, y4m
from .._link.content import USUAL_SCHEME
from .._video.cameras import Camera, camera_of
from .._video.rehearsal import prefers_xz
from .._video.sources import name_for, video_or_file
from . import options


def add_arguments(parser: ArgumentParser) -> None:
    options.add_max_error(parser)
    parser.add_argument("--live", action=BooleanOptionalAction,
                        help="Y4M: drop pictures rather than fall behind the clock")


def _goes_with_xz(arguments: Namespace) -> bool:
    """Only a stored file has a size, and only the usual scheme has a fallback."""
    has_choice = not (streams.is_stream(arguments.file) or arguments.live or arguments.model or
                      arguments.more or
                      options.implied_scheme(arguments) not in (None, USUAL_SCHEME))
    return has_choice and prefers_xz(arguments.file, arguments.max_error)


def open_video(arguments: Namespace, stack: ExitStack) -> y4m.Reader | None:
    """If the file is not Y4M, `arguments.file` is left as one that can be read again."""
    found: object = arguments.file
    if not (arguments.model == "bits" or arguments.sample_type or arguments.shape or
            options.is_batch(arguments)):
        try:
            found = video_or_file(arguments.file, stack)
        except y4m.Unsupported as error:
            if (streams.is_stream(arguments.file) or arguments.live or arguments.max_error or
                    arguments.model):
                raise
            print(f"{arguments.file} goes as a plain file and not as video, since {error}.",
                  file=sys.stderr)
    if isinstance(found, y4m.Reader):
        if not _goes_with_xz(arguments):
            return found
        print(f"{arguments.file} goes as a plain file and not as video, since xz makes it smaller.",
              file=sys.stderr)
        arguments.max_error = 0
        return None
    if arguments.live:
        raise ValueError("--live is for Y4M video, as from ffmpeg -f yuv4mpegpipe")
    arguments.file = found
    return None


def camera_from(arguments: Namespace) -> Camera:
    return camera_of(name_for(arguments.file), arguments.video, bool(arguments.live),
                     in_real_time=arguments.command == "send")
