# SPDX-License-Identifier: GPL-3.0-or-later
"""Parses the command line, and turns errors into messages and exit statuses."""

import argparse
import io
import os
import re
import signal
import sys
import textwrap
from contextlib import ExitStack, suppress
from functools import partial

from .._formats import streams
from .._formats.files import cause_of
from .._link.radios.radio import RadioLost
from .._native import __version__
from . import BAD_INPUT, INTERRUPTED, NOT_RECOVERED, idle_options, video_options
from .commands import COMMANDS, EXAMPLES, GROUPS


def _overview() -> str:
    lines = []
    for title, group in GROUPS.items():
        lines.append(f"{title}:")
        for name, (module, _) in group.items():
            lines += textwrap.wrap(module.__doc__ or "", 80, initial_indent=f"  {name:15}",
                                   subsequent_indent=" " * 17)
        lines.append("")
    lines += ["gr_dsc COMMAND --help has its options, and an example.",
              "Exit status: 0 for success, 1 when data was not recovered, 2 for bad input."]
    return "\n".join(lines)


def _in_any_case(choices: list[str], text: str) -> str:
    return next((choice for choice in choices if choice.lower() == text.lower()), text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gr_dsc", usage="gr_dsc [-h] [--version] COMMAND ...", epilog=_overview(),
        description="Send only what the receiver does not already know.",
        formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--version", action="version", version=f"gr-dsc {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND",
                                     prog="gr_dsc", help=argparse.SUPPRESS)
    for name, module in COMMANDS.items():
        command = commands.add_parser(
            name, description=textwrap.fill(module.__doc__ or "", 80), allow_abbrev=False,
            epilog=f"example:\n  {EXAMPLES[name]}",
            formatter_class=argparse.RawDescriptionHelpFormatter)
        module.add_arguments(command)
        for action in command._actions:
            if action.choices:
                action.type = partial(_in_any_case, list(action.choices))
    return parser


def _attach_negative_values(words: list[str]) -> list[str]:
    """argparse would take -2:2:0.5 for an option."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--[a-z-]+", joined[-1]) and re.match(r"-([\d.]|inf)", word):
            joined[-1] += "=" + word
        else:
            joined.append(os.path.abspath(word) if word == "./-" else word)  # a file, not a stream
    return joined


def _connect_streams(arguments: argparse.Namespace, stack: ExitStack) -> None:
    given = vars(arguments)
    inputs = {name: streams.input_stream(str(given[name]))
              for name in ("file", "side", "picture", "recording") if given.get(name)}
    if list(map(str, inputs.values())).count("/dev/fd/0") > 1:
        raise ValueError("only one input can be standard input")
    for name, path in inputs.items():
        if name == "file" and "live" in given:
            given[name] = video_options.open_input(path, arguments, stack)
        else:
            given[name] = path if name == "recording" else streams.spooled(path)
    if str(given.get("out")) in streams.STANDARD_OUTPUT:
        given["out"] = type(given["out"])(streams.take_standard_output())


def main(words: list[str]) -> int:
    arguments = _parser().parse_args(_attach_negative_values(words))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        _connect_streams(arguments, streams.SPOOLS)
        idle_options.warn(words, arguments)
        status: int = COMMANDS[arguments.command].run(arguments)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except (ValueError, OSError, MemoryError) as error:
        print(f"gr_dsc {arguments.command}: {cause_of(error)}", file=sys.stderr)
        return NOT_RECOVERED if isinstance(error, RadioLost) else BAD_INPUT
    except KeyboardInterrupt:
        print(f"gr_dsc {arguments.command}: interrupted", file=sys.stderr, flush=True)
        with suppress(OSError):
            sys.stdout.flush()
        streams.SPOOLS.close()
        os._exit(INTERRUPTED)  # a plain exit would wait for threads that are in the core
