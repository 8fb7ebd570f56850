# SPDX-License-Identifier: GPL-3.0-or-later
"""A user's policy: a Python file with choose(report), which gives a `mode` message or None."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from .._formats.files import open_input, printable


class OwnPolicy:
    """The file is run anew for each, so that what one transfer teaches it cannot reach another."""

    def __init__(self, path: Path) -> None:
        with open_input(path) as file:
            text = file.read()
        self._path = path
        module = sys.modules["dsc_policy"] = ModuleType("dsc_policy")  # dataclasses look it up
        module.__file__ = str(path)
        with self._blamed():
            exec(compile(text, path, "exec"), vars(module))
        if not callable(getattr(module, "choose", None)):
            raise ValueError(f"the policy {path} must define choose(report)")
        self._choose = module.choose

    @contextmanager
    def _blamed(self) -> Iterator[None]:
        try:
            yield
        except (Exception, SystemExit) as error:
            lines = [f" at line {frame.lineno}" for frame in
                     traceback.extract_tb(error.__traceback__) if frame.filename == str(self._path)]
            raise ValueError(printable(f"the policy {self._path} raised {type(error).__name__}"
                                       f"{''.join(lines[-1:])}: {error}")) from error

    def steer(self, receiver: Any, report: dict[str, Any]) -> None:
        """Raises ValueError if the policy fails, or if the station cannot obey it."""
        with self._blamed():
            message = self._choose(report)
        if message is None:
            return
        try:
            if not isinstance(message, dict):
                raise ValueError("it must be a dictionary or None")
            receiver.override({key: value.item() if isinstance(value, np.generic) else value
                               for key, value in message.items()})
        except (ValueError, TypeError, OverflowError) as error:
            raise ValueError(printable(f"the policy {self._path} answered {message!r:.200}, which "
                                       f"cannot be obeyed: {error}")) from error
