# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes the core's stations, and tells how far one has come."""

import math
import weakref
from typing import Any

from .. import _native
from .._formats.files import cause_of
from .content import USUAL_SCHEME
from .store import AccessPoint

# Of a station whose radio never came up.
NO_PROGRESS: dict[str, Any] = {
    "succeeded": False, "has_bad_input": False, "fell_back": False, "snr_db": None, "senders": [],
    "scheme": None, "modes": {},
    **dict.fromkeys(("source_bits", "frames", "frames_done", "forward_symbols", "return_symbols",
                     "air_symbols", "bursts", "seconds", "backoff_db", "model_bits", "pictures",
                     "dropped", "delay", "rivals", "frame_bits", "frames_written",
                     "channel_symbols", "retransmissions"), 0)}


def make_station(settings: Any, host: Any, offer: Any = None) -> Any:
    """A sender's host is a Content or a Camera. Fallbacks are forecast for the usual scheme."""
    if isinstance(host, AccessPoint):
        return _native.station.access_point(settings, host.stores, host.evens_airtime)
    station = _native.station(settings, host, offer)
    if not offer:
        host.station = weakref.proxy(station)
        return station
    if offer.scheme == USUAL_SCHEME and (fallback := host.fallback):
        station.add_fallback(fallback.notes, fallback.size,
                             fallback.packing[1] if fallback.packing else 0, fallback.read)
    host.check()  # by now all that is sent has its digest
    return station


def _completed(report: Any, error: BaseException | None) -> dict[str, Any]:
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
    senders = [_completed(each, station.error(address))
               for address, each in enumerate(report.senders, 1)]
    progress = _completed(report, None if senders else station.error())
    progress["has_bad_input"] |= bool(station.error()) and station.is_sender
    return {**progress, "senders": senders}
