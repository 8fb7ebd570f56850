# SPDX-License-Identifier: GPL-3.0-or-later
"""Parses the command line, and turns errors into messages and exit statuses."""

import argparse
import os
import re
import signal
import sys
import textwrap
from contextlib import suppress
from functools import partial

from .. import _signals
from .._formats import streams
from .._formats.files import cause_of
from .._link.radios.radio import RadioLost
from .._native import __version__
from . import BAD_INPUT, INTERRUPTED, NOT_RECOVERED, idle_options, paths, terminal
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


def _run(words: list[str], arguments: argparse.Namespace) -> int:
    try:
        paths.prepare(arguments, streams.SPOOLS)
        idle_options.warn(words, arguments)
        status: int = COMMANDS[arguments.command].run(arguments)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except (ValueError, OSError, MemoryError) as error:
        if _signals.INTERRUPTED.is_set():
            raise KeyboardInterrupt from error
        print(f"gr_dsc {arguments.command}: {cause_of(error)}", file=sys.stderr)
        return NOT_RECOVERED if isinstance(error, RadioLost) else BAD_INPUT


def main(words: list[str]) -> int:
    terminal.guard()
    arguments = _parser().parse_args(_attach_negative_values(words))
    _signals.handle(_signals.interrupt)
    try:
        return _run(words, arguments)
    except KeyboardInterrupt:
        _signals.handle(lambda *_: None)
        streams.SPOOLS.close()
        with suppress(OSError):  # the terminal may have gone
            print(f"gr_dsc {arguments.command}: interrupted", file=sys.stderr, flush=True)
            sys.stdout.flush()
        os._exit(INTERRUPTED)  # a plain exit would wait for threads that are in the core
