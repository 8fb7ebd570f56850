# SPDX-License-Identifier: GPL-3.0-or-later
"""The signals that ask a command to end: Ctrl-C, `kill`, and a terminal that closes."""

import signal
import threading
from collections.abc import Callable
from typing import Any

# Python raises KeyboardInterrupt in the main thread only. The others look at this while they wait.
INTERRUPTED = threading.Event()


def handle(handler: Callable[[int, Any], object]) -> dict[int, Any]:
    """Gives the earlier handlers. Under nohup a hang-up stays ignored."""
    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        numbers.append(signal.SIGHUP)
    return {number: signal.signal(number, handler) for number in numbers}


def interrupt(*_: object) -> None:
    INTERRUPTED.set()
    raise KeyboardInterrupt


def end_gently(stop: Callable[[], object]) -> None:
    """The first signal calls `stop`, and a second interrupts."""
    def first(*_: object) -> None:
        stop()
        handle(interrupt)

    handle(first)
