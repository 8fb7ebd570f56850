# SPDX-License-Identifier: GPL-3.0-or-later
"""The timed runs of `gr_dsc bench`."""

import ctypes
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from gnuradio import blocks, gr

from .. import _native as dsc
from .._link.content import Content
from .._link.flowgraph import run_to_end
from .._link.simulated import Air, IdealAir, simulate
from .._link.store import MemoryStore
from .._workbench.api import error_rates
from .._workbench.experiment import Experiment

FRAME_BITS = 12000
CROSSOVER = 0.1
ITERATIONS = 8
# On Rayleigh fading, for a bit error rate of 1e-5.
THRESHOLD_DB_OF_MODE = {1: 1.2, 2: 7.2, 3: 11.0, 4: 14.4}
SNR_DB_OF_MODE = {mode: snr_db + 1 for mode, snr_db in THRESHOLD_DB_OF_MODE.items()}
AWGN_SNR_DB_OF_MODE = {1: 0.0, 2: 4.4, 3: 8.1, 4: 11.2}
RADIO_FRAMES = 100
LINK_BYTES = 1_000_000
LINK_SNR_DB = 10
BITS_PER_TRIAL = 3_000_000

# One timed run, giving speeds in Mbit/s by name.
Trial = Callable[[], dict[str, float]]


def _flowgraph_speed(decoder: Any, sources: list[Any], bits: int) -> float:
    graph = gr.top_block()
    for port, source in enumerate(sources):
        graph.connect(source, (decoder, port))
    graph.connect(decoder, blocks.head(1, bits), blocks.null_sink(1))
    start = time.perf_counter()
    run_to_end(graph)
    seconds = time.perf_counter() - start
    return float(decoder.nitems_written(0)) / seconds / 1e6  # it runs on a little past `bits`


def gr_trellis() -> Trial:
    """Mode 1's trellis, twice, on random metrics: min-sum takes as long on any."""
    from gnuradio import trellis  # only this command needs it

    next_states, outputs = [], []
    for state in range(8):
        for data in range(2):
            sums = state ^ 0o6 * data
            next_states.append((sums ^ 0o13 * (sums & 1)) >> 1)
            outputs.append(2 * data + (sums & 1))
    machine = trellis.fsm(2, 8, 4, next_states, outputs)
    interleaver = trellis.interleaver(FRAME_BITS, 1)
    metrics = np.random.default_rng(0).random(16 * FRAME_BITS).tolist()

    def trial() -> dict[str, float]:
        decoder = trellis.pccc_decoder_b(machine, 0, -1, machine, 0, -1, interleaver, FRAME_BITS,
                                         ITERATIONS, trellis.TRELLIS_MIN_SUM)
        source = blocks.vector_source_f(metrics, True)
        return {"decoder": _flowgraph_speed(decoder, [source], 20 * FRAME_BITS)}

    return trial


def _simulator(mode: int, frame_bits: int, snr_db: float, fixed_point: bool = True) -> Any:
    experiment = Experiment("dsttcm", mode=mode, frame_bits=frame_bits, iterations=ITERATIONS,
                            fixed_point=fixed_point)
    return dsc.simulator(experiment.simulation(snr_db, early_stop=False))


def _decoding(simulator: Any, frames: int, name: str) -> Trial:
    def trial() -> dict[str, float]:
        tallies = simulator.run(0, frames)
        return {name: tallies["bits"].sum() / tallies["decode_seconds"].sum() / 1e6}

    return trial


def core(mode: int, frame_bits: int) -> Trial:
    simulator = _simulator(mode, frame_bits, SNR_DB_OF_MODE[mode])

    def trial() -> dict[str, float]:
        start = time.perf_counter()
        tallies = simulator.run(0, BITS_PER_TRIAL // frame_bits)
        seconds = time.perf_counter() - start
        megabits = tallies["bits"].sum() / 1e6
        decoding, sending = tallies["decode_seconds"].sum(), tallies["transmit_seconds"].sum()
        return {"decoder": megabits / decoding, "transmitter": megabits / sending,
                "test_bench": megabits / (seconds - decoding - sending)}

    return trial


def at_threshold(mode: int) -> Trial:
    return _decoding(_simulator(mode, FRAME_BITS, THRESHOLD_DB_OF_MODE[mode]),
                     BITS_PER_TRIAL // FRAME_BITS // 2, "threshold")


def exact(mode: int) -> Trial:
    return _decoding(_simulator(mode, FRAME_BITS, SNR_DB_OF_MODE[mode], fixed_point=False),
                     BITS_PER_TRIAL // FRAME_BITS // 4, "exact")


def _record(code: dsc.code, snr_db: float) -> list[Any]:
    """What the decoder's three inputs receive in a few frames."""
    graph = gr.top_block()
    source = dsc.correlated_source(CROSSOVER, length=8 * code.frame_bits())
    channel = dsc.fading_channel("rayleigh", snr_db)
    sinks = [blocks.vector_sink_c(), blocks.vector_sink_b(), blocks.vector_sink_c()]
    graph.connect(source, dsc.transmitter(code), channel, sinks[0])
    graph.connect((source, 1), sinks[1])
    graph.connect((channel, 1), sinks[2])
    run_to_end(graph)
    return [sink.data() for sink in sinks]


def block(mode: int, threads: int, name: str) -> Trial:
    code = dsc.dsttcm_code(mode, FRAME_BITS)
    symbols, side, gains = _record(code, SNR_DB_OF_MODE[mode])
    noise_power = 10 ** (-SNR_DB_OF_MODE[mode] / 10)

    def trial() -> dict[str, float]:
        decoder = dsc.joint_decoder(code, CROSSOVER, noise_power, ITERATIONS, early_stop=False,
                                    threads=threads)
        sources = [blocks.vector_source_c(symbols, True), blocks.vector_source_b(side, True),
                   blocks.vector_source_c(gains, True)]
        return {name: _flowgraph_speed(decoder, sources, 3 * BITS_PER_TRIAL // mode)}

    return trial


def radio(mode: int) -> Trial:
    """Bursts back to back, 1 dB above the mode's threshold, to a receiver that is given nothing."""
    code = dsc.dsttcm_code(mode, FRAME_BITS)
    graph = gr.top_block()
    source = dsc.correlated_source(CROSSOVER, length=RADIO_FRAMES * FRAME_BITS)
    sent, side = blocks.vector_sink_c(), blocks.vector_sink_b()
    graph.connect(source, dsc.transmitter(code), dsc.burst_transmitter(), blocks.rotator_cc(0.05),
                  sent)
    graph.connect((source, 1), side)
    run_to_end(graph)
    samples = np.array(sent.data(), np.complex64)
    noise_power = 2 * np.mean(abs(samples) ** 2) * 10 ** (-AWGN_SNR_DB_OF_MODE[mode] / 10)
    noise = np.random.default_rng(0).normal(0, np.sqrt(noise_power / 2), 2 * len(samples))
    sources = [blocks.vector_source_c((samples + noise.view(complex)).tolist()),
               blocks.vector_source_b(side.data())]

    def trial() -> dict[str, float]:
        graph = gr.top_block()
        bursts, decoder = dsc.burst_receiver(), dsc.joint_decoder(code)
        graph.connect(sources[0], bursts, decoder, blocks.null_sink(1))
        graph.connect(sources[1], (decoder, 1))
        graph.connect((bursts, 1), (decoder, 2))
        for source in sources:
            source.rewind()
        start = time.perf_counter()
        run_to_end(graph)
        seconds = time.perf_counter() - start
        return {"radio_msamples": bursts.nitems_read(0) / seconds / 1e6,
                "radio": decoder.nitems_written(0) / seconds / 1e6}

    return trial


# Beyond the defaults of ber. A flowgraph has no heavy design, and this DSTTCM is rate-compatible.
SETTINGS: dict[str, dict[str, Any]] = {
    "incremental": {"heavy": False},
    "dsttcm": {"frame_symbols": 7200, "modulation": "qpsk", "channel": "awgn"}}


def other_scheme(scheme: str, snr_db: float, frames: int, name: str = "decoder") -> Trial:
    simulation = Experiment(scheme, **SETTINGS.get(scheme, {})).simulation(snr_db)
    return _decoding(dsc.simulator(simulation), frames, name)


def workbench(jobs: int) -> Trial:
    def trial() -> dict[str, float]:
        start = time.perf_counter()
        bits = error_rates(SNR_DB_OF_MODE[1], frames=2000 * jobs, jobs=jobs)["bits"].sum()
        return {"speed": bits / (time.perf_counter() - start) / 1e6}

    return trial


class _HeapUse(ctypes.Structure):
    """glibc's struct mallinfo2."""

    _fields_ = [(name, ctypes.c_size_t) for name in
                "arena ordblks smblks hblks hblkhd usmblks fsmblks uordblks fordblks keep".split()]


def decoder_megabytes(frame_bits: int) -> float:
    """Of the code and the decoder block together, for one thread."""
    heap_use = ctypes.CDLL(None).mallinfo2
    heap_use.restype = _HeapUse
    before = heap_use()
    decoder = dsc.joint_decoder(dsc.dsttcm_code(1, frame_bits), threads=1)
    after = heap_use()
    del decoder
    return float(after.uordblks + after.hblkhd - before.uordblks - before.hblkhd) / 1e6


def _file_pair() -> tuple[bytes, bytes]:
    random = np.random.default_rng(0)
    source = random.integers(0, 256, LINK_BYTES, np.uint8)
    flips = np.packbits(random.random(8 * LINK_BYTES, np.float32) < CROSSOVER)
    return source.tobytes(), (source ^ flips).tobytes()


def link(scheme: str, is_ideal: bool) -> Trial:
    """As `transfer`: both ends and the channel."""
    air = (IdealAir if is_ideal else Air)({"channel": "awgn", "snr_db": LINK_SNR_DB})
    source, side = _file_pair()
    content = Content.of_bytes("bench", source)

    def trial() -> dict[str, float]:
        start, store = time.perf_counter(), MemoryStore(side)
        simulate(content, content.offer(scheme), store, air)
        speed = 8 * len(store.data) / (time.perf_counter() - start) / 1e6
        return {"ideal" if is_ideal else "modem": speed}

    return trial
