# SPDX-License-Identifier: GPL-3.0-or-later
"""Senders, a receiver and the medium in one process, as fast as it can."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from .. import _native
from .flowgraph import NO_SAMPLES
from .stations import make_station, progress_of

USUAL_OFFSET = 0.024  # of the symbol rate
AMPLITUDE = 0.8  # the one that the medium's SNR is for
USUAL_TIMEOUT = 10  # seconds; silence takes about a tenth as long to simulate
STRIDE_SAMPLES = 1 << 16  # between two reports of progress
RECEIVERS_PORT = 1

Watch = Callable[[dict[str, Any]], object]  # of the receiver's progress


@dataclass(frozen=True)
class Air:
    """The defaults are two radios 5 ppm apart at 2.4 GHz, with cheap clocks, on USB."""

    channel: Mapping[str, object]  # keywords for channel_settings()
    sample_rate: float = 1e6
    sps: float = 2
    carrier_offset: float | None = None
    clock_ppm: float = 20
    latency: float = 0.005
    echo_db: float = -math.inf
    loss: float = 0
    outage: tuple[float, float, float] = (0, 0, 0)
    profile: str | None = None
    tone: tuple[float, float] = (0, 0)  # dB and Hz
    pulses: tuple[float, float, float] = (0, 0, 0)  # dB, and seconds long and apart
    interference: tuple[float, Any] = (0, NO_SAMPLES)  # dB, and samples
    swap_iq: bool = False
    clips_at: float = 0

    @property
    def offset(self) -> float:
        given = self.carrier_offset
        return USUAL_OFFSET * self.sample_rate / self.sps if given is None else given

    def at(self, snr_db: float) -> "Air":
        return replace(self, channel={**self.channel, "snr_db": snr_db})

    def medium(self) -> Any:
        return _native.medium(**{**vars(self), "carrier_offset": self.offset,
                                 "channel": _native.channel_settings(**self.channel)})


def _run(air: Air, senders: Sequence[tuple[Any, Any]], store: Any, losses_db: Sequence[float],
         timeout: float | None, watch: Watch, threads: int = 0, fixed_point: bool = True
         ) -> tuple[list[dict[str, Any]], dict[str, Any]]:
    """Each sender's progress at the end, and the receiver's, with the medium's count of bursts."""
    medium, stations = air.medium(), []
    hosts: list[tuple[int, tuple[Any, ...]]] = [*enumerate(senders, 1)]
    hosts.insert(RECEIVERS_PORT, (1, (store,)))
    for port, (address, host) in enumerate(hosts):
        stations.append(make_station(_native.station_settings(
            air.sps, air.sample_rate, AMPLITUDE, timeout or USUAL_TIMEOUT, port, address=address,
            threads=threads, fixed_point=fixed_point), *host))
        medium.open(port)
        if losses_db and port != RECEIVERS_PORT:
            medium.place_sensor(port, losses_db[address - 1])
    while medium.run(stations, STRIDE_SAMPLES / air.sample_rate):
        watch(progress_of(stations[RECEIVERS_PORT]))
    sent = [*map(progress_of, stations)]
    return sent, {**sent.pop(RECEIVERS_PORT), "bursts": medium.airtime()["bursts"]}


def _merged(sent: dict[str, Any], received: dict[str, Any]) -> dict[str, Any]:
    """Each end knows exactly what it has sent itself."""
    return {**received, "cause": sent["cause"] if sent["has_bad_input"] else received["cause"],
            "air_symbols": sent["forward_symbols"] + received["return_symbols"],
            **{key: sent[key] for key in ("source_bits", "forward_symbols", "has_bad_input")}}


def simulate(content: Any, offer: Any, store: Any, air: Air, timeout: float | None = None,
             watch: Watch = len, **decoder: Any) -> dict[str, Any]:
    """The receiver's progress at the end."""
    (sent,), received = _run(air, [(content, offer)], store, (), timeout, watch, **decoder)
    return _merged(sent, received)


def simulate_gathering(senders: Sequence[tuple[Any, Any]], snrs_db: Sequence[float], gathering: Any,
                       air: Air, timeout: float | None = None, watch: Watch = len, **decoder: Any
                       ) -> dict[str, Any]:
    """Of contents with their offers, by address. The senders are out of each other's range."""
    best = max(snrs_db)
    sent, received = _run(air.at(best), senders, gathering, [best - each for each in snrs_db],
                          timeout, watch, **decoder)
    together = {"cause": "", "has_bad_input": False,
                **{key: sum(each[key] for each in sent)
                   for key in ("source_bits", "forward_symbols")}}
    return {**_merged(together, received), "senders": [*map(_merged, sent, received["senders"])]}
