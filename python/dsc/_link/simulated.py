# SPDX-License-Identifier: GPL-3.0-or-later
"""Senders, a receiver and the medium in one process, as fast as it can."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from .. import _native
from .._signals import INTERRUPTED
from .flowgraph import NO_SAMPLES
from .progress import progress_of
from .stations import make_station

AMPLITUDE = 0.8  # the one that the medium's SNR is for
USUAL_TIMEOUT = 10  # seconds; silence takes about a tenth as long to simulate
STRIDE_SAMPLES = 1 << 16  # between two reports of progress
RECEIVERS_PORT = 1
SUMMED = ("source_bits", "forward_symbols", "channel_symbols", "retransmissions", "frames")
KNOWN_TO_THE_SENDER = (*SUMMED, "has_bad_input", "modes", "scheme", "frame_bits")

Watch = Callable[[dict[str, Any]], object]  # of the receiver's progress


@dataclass(frozen=True)
class Air:
    """The defaults are two radios 5 ppm apart at 2.4 GHz, with cheap clocks, on USB."""

    channel: Mapping[str, object]  # keywords for channel_settings()
    sample_rate: float = 1e6
    sps: float = 2
    carrier_offset: float | None = None
    clock_ppm: float = _native.USUAL_PPM
    latency: float = _native.USUAL_LATENCY
    echo_db: float = -math.inf
    loss: float = 0
    outage: tuple[float, float, float] = (0, 0, 0)
    profile: str | None = None
    tone: tuple[float, float] = (0, 0)  # dB and Hz
    pulses: tuple[float, float, float] = (0, 0, 0)  # dB, and seconds long and apart
    interference: tuple[float, Any] = (0, NO_SAMPLES)  # dB, and samples
    swap_iq: bool = False
    clips_at: float = 0
    turn_on: float = 0
    # Of the receiver's bursts alone: the chance of a loss, and a further delay in symbols.
    feedback: tuple[float, float] = (0, 0)

    @property
    def offset(self) -> float:
        usual: float = _native.USUAL_OFFSET * self.sample_rate / self.sps
        return usual if self.carrier_offset is None else self.carrier_offset

    def at(self, snr_db: float) -> "Air":
        return replace(self, channel={**self.channel, "snr_db": snr_db})

    def medium(self) -> Any:
        settings = {**vars(self), "carrier_offset": self.offset,
                    "channel": _native.channel_settings(**self.channel)}
        del settings["feedback"]
        return _native.medium(**settings)


class IdealAir(Air):
    """Only the channel, on symbols, in place of the modems and the radios."""

    def medium(self) -> Any:
        return _native.ideal_medium(_native.channel_settings(**self.channel))


def _run(air: Air, senders: Sequence[tuple[Any, Any]], store: Any, losses_db: Sequence[float],
         timeout: float | None, watch: Watch, threads: int = 0, key: str | None = None,
         on_start: Callable[[Any], object] = id, on_end: Callable[[Any], object] = id,
         **receiving: Any) -> tuple[list[dict[str, Any]], dict[str, Any]]:
    """Each sender's progress at the end, and the receiver's, with the medium's count of bursts.

    `on_start` and `on_end` are called with the receiver's station. The usual key is a public one,
    not the user's.
    """
    medium, stations = air.medium(), []
    hosts: list[tuple[int, tuple[Any, ...]]] = [*enumerate(senders, 1)]
    hosts.insert(RECEIVERS_PORT, (1, (store,)))
    for port, (address, host) in enumerate(hosts):
        stations.append(make_station(_native.station_settings(
            air.sps, air.sample_rate, AMPLITUDE, timeout or USUAL_TIMEOUT, port, address=address,
            threads=threads, key=key or _native.SIMULATED_KEY, repeatable=True,
            lead_in=_native.LEAD_IN_SECONDS * (air.turn_on > 0), **receiving),
            *host, is_simulated=True))
        medium.open(port)
        if losses_db and port != RECEIVERS_PORT:
            medium.place_sensor(port, losses_db[address - 1])
    medium.impair(RECEIVERS_PORT, air.feedback[0], air.feedback[1] * air.sps / air.sample_rate)
    on_start(stations[RECEIVERS_PORT])
    while medium.run(stations, STRIDE_SAMPLES / air.sample_rate) and not INTERRUPTED.is_set():
        watch(progress_of(stations[RECEIVERS_PORT]))
    if INTERRUPTED.is_set():  # perhaps within a call from the core, which takes that for a failure
        raise KeyboardInterrupt
    on_end(stations[RECEIVERS_PORT])
    sent = [*map(progress_of, stations)]
    return sent, {**sent.pop(RECEIVERS_PORT), "bursts": medium.airtime()["bursts"]}


def merged(sent: dict[str, Any], received: dict[str, Any]) -> dict[str, Any]:
    """Each end knows exactly what it has sent itself."""
    return {**received, "cause": sent["cause"] if sent["has_bad_input"] else received["cause"],
            "air_symbols": sent["forward_symbols"] + received["return_symbols"],
            **{key: value for key, value in sent.items() if key in KNOWN_TO_THE_SENDER}}


def simulate(content: Any, offer: Any, store: Any, air: Air, timeout: float | None = None,
             watch: Watch = len, **decoder: Any) -> dict[str, Any]:
    """The receiver's progress at the end."""
    (sent,), received = _run(air, [(content, offer)], store, (), timeout, watch, **decoder)
    return merged(sent, received)


def simulate_access_point(senders: Sequence[tuple[Any, Any]], snrs_db: Sequence[float],
                          access_point: Any,
                          air: Air, timeout: float | None = None, watch: Watch = len, **decoder: Any
                          ) -> dict[str, Any]:
    """Of contents with their offers, by address. The senders are out of each other's range."""
    best = max(snrs_db)
    sent, received = _run(air.at(best), senders, access_point, [best - each for each in snrs_db],
                          timeout, watch, **decoder)
    together = {"cause": "", "has_bad_input": False,
                **{key: sum(each[key] for each in sent) for key in SUMMED}}
    return {**merged(together, received), "senders": [*map(merged, sent, received["senders"])]}
