# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes the core's stations."""

import weakref
from typing import Any

from .. import _native
from .batch import Batch
from .store import AccessPoint


def make_station(settings: Any, host: Any, offer: Any = None, *, is_simulated: bool = False
                 ) -> Any:
    """A sender's host is a Batch, or else a Content or a Camera, with its offer."""
    if isinstance(host, AccessPoint):
        return _native.station.access_point(settings, host.stores, host.evens_airtime)
    if isinstance(host, Batch):
        return _native.station.of_batch(settings, host, len(host.files))
    station = _native.station(settings, host, offer)
    if offer:
        host.complete(station, offer, is_simulated)
    else:
        host.station = weakref.proxy(station)
    return station
