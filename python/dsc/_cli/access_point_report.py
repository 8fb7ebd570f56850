# SPDX-License-Identifier: GPL-3.0-or-later
"""What the commands say of a transfer from several senders."""

import sys
from dataclasses import dataclass
from typing import Any

from .._formats.files import printable
from .._link.ordinary import estimate_symbols
from .._link.store import AccessPoint, FileStore
from . import NOT_RECOVERED, SUCCESS, output
from .link_report import JSON_KEYS, Report, describe_airtime, warn_of_backoff

NEVER_HEARD = "no sender with this address was heard"


@dataclass
class Share:
    """One sender's."""

    address: int
    report: Report
    out: str | None
    alone: dict[str, Any] | None = None  # the progress of a transfer of its own

    @classmethod
    def of(cls, address: int, progress: dict[str, Any], store: FileStore) -> "Share":
        if not progress["succeeded"] and not progress["bursts"]:
            progress = {**progress, "cause": NEVER_HEARD}
        report = Report(progress, store.offer, are_bytes_exact=not store.samples)
        if progress["succeeded"]:
            report.ordinary = estimate_symbols(store.ordinary_forms(), progress)
        else:
            report.incomplete, report.resume_file = store.keep_incomplete(), store.resume_path
        return cls(address, report, str(store.path) if store.is_whole else None)

    @property
    def alone_symbols(self) -> int | None:
        return self.alone["air_symbols"] if self.alone and self.alone["succeeded"] else None

    @property
    def ordinary_symbols(self) -> int | None:
        best = self.report.best_ordinary
        return self.report.ordinary[best] if best else None

    def as_json(self) -> dict[str, Any]:
        return {"address": self.address, **self.report.as_json(), "out": self.out,
                "alone_symbols": self.alone_symbols,
                "alone_model_bits": self.alone and self.alone["model_bits"]}

    def row(self) -> str:
        at = self.report.progress
        if not self.out:
            return f"{self.address:7}  missing"
        counts = "".join(f"{count:12,}" if count else f"{'-':>12}" for count in (
            at["air_symbols"], self.alone_symbols, self.ordinary_symbols))
        return (f"{self.address:7} {at['snr_db']:7.1f}{counts}  {printable(self.out)}; "
                f"{self.report.promise()}")


def shares_of(progress: dict[str, Any], access_point: AccessPoint) -> list[Share]:
    """Before the access point is closed."""
    senders = progress["senders"] or [progress] * len(access_point.stores)
    return [Share.of(address, *each)
            for address, each in enumerate(zip(senders, access_point.stores), 1)]


def _total(counts: list[int | None]) -> int | None:
    return None if None in counts else sum(filter(None, counts))


def conclude_access_point(command: str, progress: dict[str, Any], shares: list[Share],
                          as_json: bool, heading: tuple[str, ...] = (), **more: object) -> int:
    """Prints the result, and gives the exit status."""
    missing = [share for share in shares if not share.report.progress["succeeded"]]
    alone = _total([share.alone_symbols for share in shares])
    ordinary = _total([share.ordinary_symbols for share in shares])
    if as_json:
        output.print_json(command, {
            **{key: progress[key] for key in JSON_KEYS}, "alone_symbols": alone,
            "saving": ordinary and 1 - progress["air_symbols"] / ordinary,
            "senders": [share.as_json() for share in shares], "refused": progress["rivals"],
            "missing": [share.address for share in missing], **more})
    elif len(missing) < len(shares):
        print(*heading, f"Address     SNR{'Symbols':>12}{'Alone':>12}{'Ordinary':>12}",
              *(share.row() for share in shares), f"Time:      {progress['seconds']:.2f} s",
              describe_airtime(progress), sep="\n")
        for label, symbols, way in (("Alone:", alone, "separate transfers"),
                                    ("Ordinary:", ordinary, "the smallest ordinary files")):
            if symbols:
                print(f"{label:11}it took {progress['air_symbols'] / symbols:.2f} times the "
                      f"{symbols:,} symbols of {way}")
    warn_of_backoff(progress)
    complaints = [f"sender {share.address} is missing: {printable(share.report.progress['cause'])}"
                  for share in missing]
    complaints += [share.report.describe_incomplete() for share in missing
                   if share.report.incomplete]
    doubled = [share for share in shares if share.report.progress["rivals"]]
    complaints += [f"two senders have the address {share.address}, and the later one was refused"
                   for share in doubled]
    if progress["rivals"] > sum(share.report.progress["rivals"] for share in doubled):
        complaints.append(f"a sender with an address past --senders {len(shares)} was refused")
    for complaint in complaints:
        print(f"gr_dsc {command}: {complaint}", file=sys.stderr)
    for share in missing:
        share.report.tell_of_resuming()
    return NOT_RECOVERED if missing else SUCCESS
