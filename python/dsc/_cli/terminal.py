# SPDX-License-Identifier: GPL-3.0-or-later
"""What a command prints stays text, whatever the names and messages in it hold."""

import sys
from typing import Any

from .._formats.files import printable


class _Printable:
    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self._stream.write("\n".join(map(printable, text.split("\n"))))
        return len(text)


def guard() -> None:
    """From now on, only what is written to sys.__stderr__ can steer the terminal."""
    if sys.__stdout__:
        sys.__stdout__.reconfigure(errors="backslashreplace")
        sys.stdout = _Printable(sys.__stdout__)  # type: ignore[assignment]
    if sys.__stderr__:
        sys.stderr = _Printable(sys.__stderr__)  # type: ignore[assignment]
