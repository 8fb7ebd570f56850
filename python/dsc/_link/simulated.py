"""A sender, a receiver and the medium in one process, as fast as it can."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from .. import _native
from .content import make_station
from .flowgraph import NO_SAMPLES
from .progress import progress_of

USUAL_OFFSET = 0.024  # of the symbol rate
AMPLITUDE = 0.8  # the one that the medium's SNR is for
USUAL_TIMEOUT = 10  # seconds; silence takes about a tenth as long to simulate
STRIDE_SAMPLES = 1 << 16  # between two reports of progress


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

    def medium(self) -> Any:
        return _native.medium(**{**vars(self), "carrier_offset": self.offset,
                                 "channel": _native.channel_settings(**self.channel)})


def simulate(content: Any, offer: Any, store: Any, air: Air, timeout: float | None = None,
             watch: Callable[[dict[str, Any]], object] = len, threads: int = 0,
             fixed_point: bool = True) -> dict[str, Any]:
    """The receiver's progress at the end, with the medium's own count of the airtime."""
    sender, receiver = (
        make_station(_native.station_settings(air.sps, air.sample_rate, AMPLITUDE,
                                              timeout or USUAL_TIMEOUT, port, threads=threads,
                                              fixed_point=fixed_point), *host)
        for port, host in enumerate([(content, offer), (store,)]))
    medium = air.medium()
    medium.open(0)
    medium.open(1)
    while medium.run(sender, receiver, STRIDE_SAMPLES / air.sample_rate):
        watch(progress_of(receiver))
    sent, received = progress_of(sender), progress_of(receiver)
    # Each end knows exactly what it has sent itself.
    forward = sent["forward_symbols"]
    cause = sent["cause"] if sender.error else received["cause"]
    return {**received, "cause": cause, "source_bits": sent["source_bits"],
            "forward_symbols": forward, "air_symbols": forward + received["return_symbols"],
            "bursts": medium.airtime()["bursts"], "has_bad_input": sent["has_bad_input"]}
