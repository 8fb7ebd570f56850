# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulates a transfer and keeps what one end heard, so that it can be timed by itself."""

import numpy as np
from gnuradio.dsc import _native
from gnuradio.dsc._link.stations import make_station
from gnuradio.dsc._link.simulated import AMPLITUDE, Air
from gnuradio.dsc._link.store import MemoryStore

SENDER, RECEIVER = 0, 1
# As examples/c/send_file.c has them, or is told.
TICK, SEED, TIMEOUT, SAMPLE_RATE = 1000, 7, 60, 1e6
KEY = _native.SIMULATED_KEY


def station(port, *host, **decoder):
    return make_station(_native.station_settings(2, SAMPLE_RATE, AMPLITUDE, TIMEOUT, SEED + port,
                                                 key=KEY, repeatable=True, **decoder), *host)


def bursts_after(end, now, heard):
    is_busy = True
    while len(heard) or is_busy:
        taken, burst, _, is_busy = end.step(now, heard)
        heard = heard[taken:]
        if burst is not None:
            yield burst


def record(content, side, snr_db, listener, scheme=None, offer=None):
    """What `listener` heard at each tick, and the samples that were on the air."""
    ends = [station(SENDER, content, offer or content.offer(scheme)),
            station(RECEIVER, MemoryStore(side), threads=0)]
    medium, now, ticks = Air({"channel": "awgn", "snr_db": snr_db}).medium(), 0.0, []
    for port in (SENDER, RECEIVER):
        medium.open(port)
    while not ends[listener].has_ended():
        now += TICK / SAMPLE_RATE
        for port, end in enumerate(ends):
            heard = medium.listen(port, TICK)
            ticks += [heard] * (port == listener)
            for burst in bursts_after(end, now, heard):
                medium.transmit(port, burst)
        medium.advance(TICK)
    return ticks, medium.airtime()["samples"]


def play(end, ticks):
    """To an end that is like the one that was recorded."""
    now = 0.0
    for heard in ticks:
        now += TICK / SAMPLE_RATE
        for _ in bursts_after(end, now, heard):
            pass
    assert end.progress().as_dict()["succeeded"]


def with_flips(source, crossover):
    flips = np.packbits(np.random.default_rng(0).random(8 * len(source)) < crossover)
    return (np.frombuffer(source, np.uint8) ^ flips).tobytes()
