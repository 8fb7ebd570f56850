# SPDX-License-Identifier: GPL-3.0-or-later
"""How far a station has come, as a dictionary."""

import math
from typing import Any

from .._formats.files import cause_of

# Of a station whose radio never came up.
NO_PROGRESS: dict[str, Any] = {
    "succeeded": False, "has_bad_input": False, "fell_back": False, "snr_db": None, "senders": [],
    "scheme": None, "modes": {}, "has_heard_stranger": False, "is_by_versions": False,
    **dict.fromkeys(("source_bits", "frames", "frames_done", "forward_symbols", "return_symbols",
                     "air_symbols", "bursts", "seconds", "backoff_db", "model_bits", "pictures",
                     "dropped", "delay", "rivals", "frame_bits", "frames_written",
                     "channel_symbols", "retransmissions", "file_index", "file_count",
                     "frames_resumed", "symbols_written", "bytes_found", "bytes_missing"), 0)}


def completed(report: Any, error: BaseException | None) -> dict[str, Any]:
    progress: dict[str, Any] = {
        key: None if isinstance(value, float) and math.isnan(value) else value
        for key, value in report.as_dict().items()}
    if error and progress["cause"]:
        progress["cause"] += f": {cause_of(error)}"
    progress["air_symbols"] = progress["forward_symbols"] + progress["return_symbols"]
    return progress


def progress_of(station: Any, copy: Any = None) -> dict[str, Any]:
    """With None for what is not known yet, and with the host's reason for a failure.

    While a block runs the station, only the block's `copy` of its report may be read.
    """
    report = copy or station.progress()
    senders = [completed(each, station.error(address))
               for address, each in enumerate(report.senders, 1)]
    progress = completed(report, None if senders else station.error())
    progress["has_bad_input"] |= bool(station.error()) and station.is_sender
    return {**progress, "senders": senders}


def of_report(report: Any) -> dict[str, Any]:
    """Of a station that has no host in Python."""
    return {**completed(report, None),
            "senders": [completed(each, None) for each in report.senders]}
