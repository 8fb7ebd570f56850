# SPDX-License-Identifier: GPL-3.0-or-later
"""What send and receive say of many transfers: a line or a JSON object for each, as it ends."""

import sys
from pathlib import Path
from typing import Any

from .._formats.files import printable
from . import NOT_RECOVERED, SUCCESS, output
from .link_report import ProgressLine, Report, warn_of_backoff


class TransferLog:
    def __init__(self, command: str, line: ProgressLine, as_json: bool) -> None:
        self._command, self._line, self._as_json = command, line, as_json
        self.count = self.arrived = self.air_symbols = 0
        self._last: Report | None = None

    def add(self, report: Report, name: str | None, out: Path | None = None,
            is_unchanged: bool = False) -> None:
        """`out` is where a receiver has put it."""
        self._last, at = report, report.progress
        self.count += 1
        self.arrived += at["succeeded"]
        self.air_symbols += at["air_symbols"]
        self._line.clear()
        if self._as_json:
            where = {"out": out and str(out), "unchanged": is_unchanged}
            output.print_json(self._command, {
                **report.as_json(), "name": name, **(where if self._command == "receive" else {}),
                **{key: at[key] for key in ("file_index", "file_count")}})
        elif at["succeeded"]:
            done = "Unchanged:" if is_unchanged else "Received:" if out else "Sent:"
            print(printable(f"{done:11}{out or name}; {report.promise()}; {at['air_symbols']:,} "
                            f"symbols in {at['seconds']:.2f} s"))
        else:
            print(printable(f"Failed:    {name or 'a transfer'}: {at['cause']}"))
        sys.stdout.flush()

    def conclude(self, progress: dict[str, Any]) -> int:
        """Of a batch, from the station's last progress. Gives the exit status."""
        if self.count and not self._as_json:
            files = progress["file_count"] or self.count
            print(f"In all:    {self.arrived:,} of {files:,} file{'s' * (files != 1)}, in "
                  f"{self.air_symbols:,} symbols")
        warn_of_backoff(progress)
        if progress["succeeded"]:
            return SUCCESS
        print(f"gr_dsc {self._command}: {printable(progress['cause'])}", file=sys.stderr)
        if self._last:
            self._last.tell_of_resuming()
        return NOT_RECOVERED
