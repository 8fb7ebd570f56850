"""Parses the command line, and turns errors into messages and exit statuses."""

import argparse
import io
import os
import re
import signal
import sys
from contextlib import suppress

from .._formats.files import cause_of
from .._link.radios.radio import RadioLost
from .._native import __version__
from . import (BAD_INPUT, INTERRUPTED, NOT_RECOVERED, bench, ber, calibrate, compare, demo, design,
               doctor, emulate, exit_chart, limit, plot, receive, relay_picture, reproduce, rx,
               send, throughput, transfer, tx)

COMMANDS = {
    "demo": demo,
    "send": send,
    "receive": receive,
    "emulate": emulate,
    "transfer": transfer,
    "tx": tx,
    "rx": rx,
    "ber": ber,
    "plot": plot,
    "limit": limit,
    "exit": exit_chart,
    "reproduce": reproduce,
    "throughput": throughput,
    "compare": compare,
    "relay-picture": relay_picture,
    "calibrate": calibrate,
    "design": design,
    "bench": bench,
    "doctor": doctor,
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gr_dsc",
        description="Send only what the receiver does not already know.",
        epilog="Exit status: 0 for success, 1 when data was not recovered, 2 for bad input.",
    )
    parser.add_argument("--version", action="version", version=f"gr-dsc {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, module in COMMANDS.items():
        command = commands.add_parser(
            name, help=module.__doc__, description=module.__doc__, allow_abbrev=False
        )
        module.add_arguments(command)
    return parser


def _attach_negative_values(words: list[str]) -> list[str]:
    """argparse would take -2:2:0.5 for an option."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--[a-z-]+", joined[-1]) and re.match(r"-([\d.]|inf)", word):
            joined[-1] += "=" + word
        else:
            joined.append(word)
    return joined


def main(words: list[str]) -> int:
    arguments = _parser().parse_args(_attach_negative_values(words))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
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
        os._exit(INTERRUPTED)  # a plain exit would wait for threads that are in the core
