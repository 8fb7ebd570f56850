# SPDX-License-Identifier: GPL-3.0-or-later
"""A user's policy: choose(report), which gives a `mode` message or None."""

import os
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from .._formats.files import open_input, printable
from .._lifetime import keep_while_connected

Entries = dict[str, Any]
Choose = Callable[[Entries], Entries | None]


class OwnPolicy:
    """A file is run anew for each, so that what one transfer teaches it cannot reach another."""

    def __init__(self, given: Path | Choose) -> None:
        if isinstance(given, Path):
            self._name = self._file = str(given)
            self._choose = self._load(given)
        else:
            self._name = getattr(given, "__name__", type(given).__name__)
            self._file = getattr(getattr(given, "__code__", None), "co_filename", "")
            self._choose = given

    def _load(self, path: Path) -> Choose:
        with open_input(path) as file:
            text = file.read()
        module = sys.modules["dsc_policy"] = ModuleType("dsc_policy")  # dataclasses look it up
        module.__file__ = str(path)
        with self._blamed():
            exec(compile(text, path, "exec"), vars(module))
        choose: Choose | None = getattr(module, "choose", None)
        if not callable(choose):
            raise ValueError(f"the policy {path} must define choose(report)")
        return choose

    @contextmanager
    def _blamed(self) -> Iterator[None]:
        try:
            yield
        except (Exception, SystemExit) as error:
            lines = [f" at line {frame.lineno}" for frame in
                     traceback.extract_tb(error.__traceback__) if frame.filename == self._file]
            raise ValueError(printable(f"the policy {self._name} raised {type(error).__name__}"
                                       f"{''.join(lines[-1:])}: {error}")) from error

    def steer(self, obey: Callable[[Entries], object], report: Entries) -> None:
        """Raises ValueError if the policy fails, or if its answer cannot be obeyed."""
        with self._blamed():
            message = self._choose(report)
        if message is None:
            return
        try:
            if not isinstance(message, dict):
                raise ValueError("it must be a dictionary or None")
            obey({key: value.item() if isinstance(value, np.generic) else value
                  for key, value in message.items()})
        except (ValueError, TypeError, OverflowError) as error:
            raise ValueError(printable(f"the policy {self._name} answered {message!r:.200}, which "
                                       f"cannot be obeyed: {error}")) from error


class policy(gr.basic_block):  # type: ignore[misc]
    """Answers each message on `report` with choose(report), on `mode`.

    `choose` is a function, or a Python file that defines one. If it fails, the cause is logged and
    kept in `error`, and the selector chooses from then on.
    """

    def __init__(self, choose: str | os.PathLike[str] | Choose) -> None:
        self._policy = OwnPolicy(choose if callable(choose) else Path(choose))
        super().__init__("dsc_policy", in_sig=None, out_sig=None)
        self.error: str | None = None
        self.message_port_register_in(pmt.intern("report"))
        self.message_port_register_out(pmt.intern("mode"))
        self.set_msg_handler(pmt.intern("report"), self._answer)
        keep_while_connected(self)

    def _publish(self, message: Entries) -> None:
        self.message_port_pub(pmt.intern("mode"), pmt.to_pmt(message))

    def _answer(self, report: Any) -> None:
        if self.error:
            return
        try:
            self._policy.steer(self._publish, pmt.to_python(report))
        except ValueError as error:
            gr.logger(self.alias()).error(f"{error}. The selector chooses from now on.")
            self._publish({})
            self.error = str(error)
