# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs an experiment's frames through real radios, in place of the simulation's workers."""

import json
import math
import secrets
import time
import zlib
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any

import numpy as np

from .. import _native
from .._link.radios.radio import USUAL_SPS, RadioLost
from .._link.transceiver import Transceiver
from .experiment import ON_AIR, Experiment
from .workers import Outcome, Workers

# From the end of a burst that this host sent, until it counts as missed.
PATIENCE_SECONDS = 1
# After each, for filters on the way that hold samples back.
SILENT_SYMBOLS = 64
PROBE_BURSTS = 6
# The probe is this exact, so an SNR this far beyond it is not refused.
TOLERANCE_DB = 0.2
# Settings that only the receiver uses.
RECEIVERS_OWN = ("iterations", "estimate", "snr_unit", *ON_AIR)


class NoSignal(RadioLost):
    """The watch tells what there was."""


def _signature(experiment: Experiment) -> int:
    shared = {name: float(value) if type(value) is int else value
              for name, value in experiment.settings.items() if name not in RECEIVERS_OWN}
    return zlib.crc32(json.dumps(shared, sort_keys=True).encode())


class AirBench(Workers):
    def __init__(self, experiment: Experiment, air: Transceiver, amplitude: float, timeout: float
                 ) -> None:
        super().__init__({})
        self.count = 1
        self.experiment, self.air, self.timeout = experiment, air, timeout
        sending, listening = air.radio.sending, air.radio.listening
        port = listening or sending
        assert port
        self.sps = port.sps or USUAL_SPS
        if sending and not math.isclose(sending.rate, port.rate, rel_tol=1e-5):
            raise ValueError("both radios of one host must have the same sample rate")
        self.watch = port.watch()
        self.link = experiment.radio_link = _native.radio_link(
            self._send if sending else None, self._listen if listening else None, self.sps,
            amplitude, secrets.randbits(32) if sending and listening else _signature(experiment))
        self._deadline = 0.0
        self._reach: float | None = None
        self._simulators: dict[float, Any] = {}

    def _send(self, burst: Any) -> None:
        silence = np.zeros(int(SILENT_SYMBOLS * self.sps), np.complex64)
        self.air.send(np.concatenate([burst, silence]))

    def _listen(self, is_new_wait: bool) -> tuple[Any, bool] | None:
        is_alone = not self.air.radio.sending
        if is_new_wait:
            self._deadline = (time.monotonic() + self.timeout if is_alone else
                              self.air.on_air_until + PATIENCE_SECONDS)
        while True:
            piece = self.air.listen()
            if (piece.arrived if piece else time.monotonic()) > self._deadline and is_alone:
                raise NoSignal(f"no sender was heard for {self.timeout:g} s")
            if piece and (piece.arrived <= self._deadline or is_new_wait):
                return self.watch.see(piece.samples, piece.follows_gap), piece.follows_gap
            if time.monotonic() > self._deadline:
                return None

    @contextmanager
    def _with_own_errors(self) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            raise self.link.error or error

    def measure_reach(self) -> float | None:
        """The highest SNR of the experiment that the radios give now, or None if they give none."""
        with self._with_own_errors():
            own_db: float = self.link.probe(PROBE_BURSTS)
        second = self.experiment.setup.second
        strongest_hop_db = max(0, second.gain_db, second.relay_gain_db or 0) if second else 0
        fades = self.experiment.settings["channel"] != "awgn"
        self._reach = None if math.isnan(own_db) else (
            own_db - strongest_hop_db - fades * _native.FADING_BACKOFF_DB -
            self.experiment.unit_offset_db)
        return self._reach

    def require(self, snr_db: float) -> None:
        reach = self.measure_reach() if self._reach is None else self._reach
        if reach is None:
            raise NoSignal("none of the test bursts was heard")
        if snr_db > reach + TOLERANCE_DB:
            raise ValueError(f"the radios' own noise allows this experiment only {reach:.1f} dB, "
                             f"not {snr_db:g}: raise the transmit gain, or take out attenuation")

    def run(self, snr_db: float, frames: range) -> Outcome:
        if snr_db not in self._simulators:
            self._simulators = {snr_db: _native.simulator(self.experiment.simulation(snr_db))}
        start = time.perf_counter()
        with self._with_own_errors():
            tallies = self._simulators[snr_db].run(frames.start, len(frames))
        return tallies, time.perf_counter() - start, _native.kernel_name()

    def submit(self, experiment: Experiment, snr_db: float, frames: range) -> Future[Outcome]:
        self.require(snr_db)
        done: Future[Outcome] = Future()
        done.set_result(self.run(snr_db, frames))
        return done
