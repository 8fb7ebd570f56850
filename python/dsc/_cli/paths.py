# SPDX-License-Identifier: GPL-3.0-or-later
"""The files that a command reads and writes, checked together before it does anything."""

from argparse import Namespace
from contextlib import ExitStack, suppress
from pathlib import Path

from .._formats import streams
from .._formats.outputs import check_apart
from .._formats.recording import open_recording, pair_of
from . import video_options

# Every argument that names a file, by its name in the parsed arguments.
WHOLE_INPUTS = ("file", "more", "side", "picture", "results", "thresholds", "interference")
STREAMED_INPUTS = ("recording", "source")
OUTPUTS = ("out", "plot", "record", "save_thresholds", "dump", "animation", "log")
RECORDINGS = ("recording", "interference")


def _given(arguments: Namespace, name: str) -> list[Path]:
    value = getattr(arguments, name, None)
    return [Path(each) for each in (value if isinstance(value, list) else [value]) if each]


def _replace(arguments: Namespace, name: str, paths: list[Path]) -> None:
    if paths:
        setattr(arguments, name, paths if isinstance(getattr(arguments, name), list) else paths[0])


def _files_read(arguments: Namespace, name: str) -> list[Path]:
    files = _given(arguments, name)
    if files and name in RECORDINGS:
        with suppress(ValueError, OSError):  # the command says why
            files += open_recording(files[0], getattr(arguments, "format", None)).files
    return files


def _files_written(arguments: Namespace, name: str) -> list[Path]:
    files = _given(arguments, name)
    if not files:
        return []
    if name == "record" or (name == "out" and arguments.command == "tx" and
                            not (arguments.format or streams.is_stream(files[0]))):
        return list(pair_of(files[0]))
    if name == "out" and arguments.command == "transfer" and (arguments.more or files[0].is_dir()):
        return [*files, *{files[0] / each.name for each in [arguments.file, *arguments.more]}]
    return files


def _sides_among(arguments: Namespace, outputs: list[Path]) -> list[Path]:
    """Any file in a folder of side information is an input."""
    return [path for folder in _given(arguments, "side") if folder.is_dir() for path in outputs
            if path.is_file() and path.resolve().is_relative_to(folder.resolve())]


def _check_apart(arguments: Namespace) -> None:
    read = {name: _files_read(arguments, name) for name in (*WHOLE_INPUTS, *STREAMED_INPUTS)}
    written = {name: _files_written(arguments, name) for name in OUTPUTS}
    read["side"] += _sides_among(arguments, written["log"] + written["record"])
    # A table may be saved over the one that it was learned from.
    table, learned = read.pop("thresholds"), written.pop("save_thresholds")
    check_apart(sum(written.values(), learned), sum(read.values(), []))
    check_apart(sum(written.values(), []), table)


def prepare(arguments: Namespace, stack: ExitStack) -> None:
    """Leaves `-` as a descriptor, and a pipe that must be read whole as a file."""
    for name in (*WHOLE_INPUTS, *STREAMED_INPUTS):
        _replace(arguments, name, [streams.input_stream(str(path))
                                   for path in _given(arguments, name)])
    if sum(str(path) == "/dev/fd/0" for name in (*WHOLE_INPUTS, *STREAMED_INPUTS)
           for path in _given(arguments, name)) > 1:
        raise ValueError("only one input can be standard input")
    if str(getattr(arguments, "out", None)) in streams.STANDARD_OUTPUT:
        arguments.out = type(arguments.out)(streams.take_standard_output())
    _check_apart(arguments)
    for name in OUTPUTS:
        for path in _given(arguments, name):
            stack.callback(streams.hang_up, path)
    if arguments.command == "send" and arguments.more and any(
            map(streams.is_stream, [arguments.file, *arguments.more])):
        raise ValueError("a pipe has no name to go under, so it must be sent alone")
    if "live" in arguments:
        arguments.video = video_options.open_video(arguments, stack)
    for name in WHOLE_INPUTS:
        if name != "file" or not getattr(arguments, "video", None):
            _replace(arguments, name, [streams.as_file(path) for path in _given(arguments, name)])
