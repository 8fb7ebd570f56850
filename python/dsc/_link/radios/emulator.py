# SPDX-License-Identifier: GPL-3.0-or-later
"""emulator[:ADDRESS] is a radio on the medium of `gr_dsc emulate`."""

import itertools
import uuid
from contextlib import ExitStack, suppress
from typing import Any

import zmq

from ..emulator import GREETING, LONGEST_BURST, MAGIC, SAMPLE_BYTES, endpoint, parse_address
from ..flowgraph import BurstSink, SampleSource, whole_samples
from .radio import POLL_SECONDS, USUAL_RATE, Port, Radio, RadioLost, Tuning, tell_if_changed

GONE = "the emulator has ended"
LONGEST_WAIT = 1e6  # seconds, since ZeroMQ's milliseconds are an int


class _Connection:
    """A ZeroMQ socket is for one thread, so the sink and the source have one each."""

    def __init__(self, place: str, context: Any, stack: ExitStack) -> None:
        self.name = uuid.uuid4().hex.encode()
        self.socket = dealer = stack.enter_context(context.socket(zmq.DEALER))
        dealer.routing_id, dealer.linger, dealer.ipv6 = self.name, 0, place.startswith("[")
        dealer.rcvhwm, dealer.maxmsgsize = 16, LONGEST_BURST * SAMPLE_BYTES
        self.monitor = stack.enter_context(dealer.get_monitor_socket(zmq.EVENT_DISCONNECTED))
        stack.callback(dealer.disable_monitor)
        dealer.connect(endpoint(place))  # it keeps trying, so the emulator may be started second

    def receive(self, seconds: float) -> bytes | None:
        ready = zmq.select([self.socket, self.monitor], [], [], min(seconds, LONGEST_WAIT))[0]
        if ready == [self.monitor]:
            raise RadioLost(GONE)
        return bytes(self.socket.recv()) if ready else None

    def ask(self, frames: list[Any], seconds: float) -> bytes | None:
        self.socket.send_multipart(frames)
        return self.receive(max(seconds, 1))


def _greet(hearing: _Connection, tuning: Tuning, listens: bool) -> tuple[float, float]:
    """The sample rate, and the samples per symbol."""
    greeting: bytes | None = b""
    with suppress(RadioLost):
        greeting = hearing.ask([MAGIC, bytes([listens])], tuning.timeout)
    if greeting is None:
        raise TimeoutError
    if len(greeting) != GREETING.size or not greeting.startswith(MAGIC):
        raise RadioLost("what answers there is not this release's emulator, or is full")
    _, rate, sps = GREETING.unpack(greeting)
    if abs((tuning.sps_at(rate) or sps) - sps) > 1e-6:
        raise ValueError(f"the emulator's SNR is for --sps {sps:g}, not {tuning.sps_at(rate):g}")
    if tuning.rate != USUAL_RATE:
        tell_if_changed("sample rate", tuning.rate, rate, 0, "Hz")
    return rate, sps


def connect(address: str, sending: Tuning | None, listening: Tuning | None, stack: ExitStack
            ) -> Radio:
    tuning = next(each for each in (sending, listening) if each)
    place, context = parse_address(address), stack.enter_context(zmq.Context())
    try:
        hearing = _Connection(place, context, stack)
        rates = _greet(hearing, tuning, listening is not None)
    except (TimeoutError, zmq.ZMQError) as error:
        raise RadioLost(f"no emulator answers at {place}; start one with gr_dsc emulate") from error
    bursts = _Connection(place, context, stack)

    def send(burst: Any) -> None:
        if len(burst) > LONGEST_BURST:
            raise ValueError(f"the emulator takes bursts of at most {LONGEST_BURST} samples")
        if bursts.ask([hearing.name, burst], tuning.timeout) is None:
            raise RadioLost(GONE)

    pieces = (hearing.receive(POLL_SECONDS) or b"" for _ in itertools.count())
    source = SampleSource(whole_samples(pieces)) if listening else None
    return Radio(Port(BurstSink(send), *rates) if sending else None,
                 Port(source, *rates) if listening else None)
