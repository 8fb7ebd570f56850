"""Measure speed and memory, beside gr-trellis's turbo decoder in the same run."""

import ctypes
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import Any

import numpy as np
from gnuradio import blocks, gr

from .. import _native as dsc
from .._workbench.api import error_rates
from .._workbench.experiment import Experiment
from .._link.flowgraph import run_to_end
from . import SUCCESS, options, output
from .progress import progress_bar

FRAME_BITS = 12000
CROSSOVER = 0.1
ITERATIONS = 8
SNR_DB_OF_MODE = {1: 1.5, 2: 7.5, 3: 11.3, 4: 14.7}
AWGN_SNR_DB_OF_MODE = {1: 0.0, 2: 4.4, 3: 8.1, 4: 11.2}
RADIO_FRAMES = 100
# With gr_dsc ber's defaults: Es/N0 1 dB above the threshold, and frames for a trial.
OTHER_SCHEMES = {"incremental": (-1.3, 100), "utcm": (-3.2, 50), "ra": (-5.1, 1),
                 "relay": (-6.8, 40)}
LENGTHS = (1200, 12_000, 120_000, 1_000_000)
BITS_PER_TRIAL = 3_000_000

# One timed run, giving speeds in Mbit/s by name.
Trial = Callable[[], dict[str, float]]


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--rounds", type=options.integer(1, 100), default=5, metavar="N",
                        help="each figure is the best of this many (default: 5)")
    options.add_json(parser)


def _flowgraph_speed(decoder: Any, sources: list[Any], bits: int) -> float:
    graph = gr.top_block()
    for port, source in enumerate(sources):
        graph.connect(source, (decoder, port))
    graph.connect(decoder, blocks.head(1, bits), blocks.null_sink(1))
    start = time.perf_counter()
    run_to_end(graph)
    seconds = time.perf_counter() - start
    return float(decoder.nitems_written(0)) / seconds / 1e6  # it runs on a little past `bits`


def _gr_trellis() -> Trial:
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


def _core(mode: int, frame_bits: int) -> Trial:
    experiment = Experiment("dsttcm", mode=mode, frame_bits=frame_bits, iterations=ITERATIONS)
    simulator = dsc.simulator(experiment.simulation(SNR_DB_OF_MODE[mode], early_stop=False))

    def trial() -> dict[str, float]:
        start = time.perf_counter()
        tallies = simulator.run(0, BITS_PER_TRIAL // frame_bits)
        seconds = time.perf_counter() - start
        megabits = tallies["bits"].sum() / 1e6
        decoding, sending = tallies["decode_seconds"].sum(), tallies["transmit_seconds"].sum()
        return {"decoder": megabits / decoding, "transmitter": megabits / sending,
                "test_bench": megabits / (seconds - decoding - sending)}

    return trial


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


def _block(mode: int) -> Trial:
    code = dsc.dsttcm_code(mode, FRAME_BITS)
    symbols, side, gains = _record(code, SNR_DB_OF_MODE[mode])
    noise_power = 10 ** (-SNR_DB_OF_MODE[mode] / 10)

    def trial() -> dict[str, float]:
        decoder = dsc.joint_decoder(code, CROSSOVER, noise_power, ITERATIONS, early_stop=False)
        sources = [blocks.vector_source_c(symbols, True), blocks.vector_source_b(side, True),
                   blocks.vector_source_c(gains, True)]
        return {"block": _flowgraph_speed(decoder, sources, 3 * BITS_PER_TRIAL // mode)}

    return trial


def _radio(mode: int) -> Trial:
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


def _scheme(scheme: str, snr_db: float, frames: int) -> Trial:
    simulator = dsc.simulator(Experiment(scheme).simulation(snr_db))

    def trial() -> dict[str, float]:
        tallies = simulator.run(0, frames)
        return {"decoder": tallies["bits"].sum() / tallies["decode_seconds"].sum() / 1e6}

    return trial


def _workbench(jobs: int) -> Trial:
    def trial() -> dict[str, float]:
        start = time.perf_counter()
        bits = error_rates(SNR_DB_OF_MODE[1], frames=2000 * jobs, jobs=jobs)["bits"].sum()
        return {"speed": bits / (time.perf_counter() - start) / 1e6}

    return trial


class _HeapUse(ctypes.Structure):
    """glibc's struct mallinfo2."""

    _fields_ = [(name, ctypes.c_size_t) for name in
                "arena ordblks smblks hblks hblkhd usmblks fsmblks uordblks fordblks keep".split()]


def _decoder_megabytes(frame_bits: int) -> float:
    """Of the code and the decoder block together."""
    heap_use = ctypes.CDLL(None).mallinfo2
    heap_use.restype = _HeapUse
    before = heap_use()
    decoder = dsc.joint_decoder(dsc.dsttcm_code(1, frame_bits))
    after = heap_use()
    del decoder
    return float(after.uordblks + after.hblkhd - before.uordblks - before.hblkhd) / 1e6


def _measure(rounds: int) -> dict[str, Any]:
    reference: dict[str, float] = {}
    modes: list[dict[str, float]] = [{"mode": mode} for mode in SNR_DB_OF_MODE]
    lengths = [{"frame_bits": bits, "megabytes": _decoder_megabytes(bits)} for bits in LENGTHS]
    trials = [(reference, _gr_trellis())]
    for row, mode in zip(modes, SNR_DB_OF_MODE):
        trials += [(row, _core(mode, FRAME_BITS)), (row, _block(mode)), (row, _radio(mode))]
    trials += [(row, _core(1, bits)) for row, bits in zip(lengths, LENGTHS)]

    others: list[dict[str, Any]] = [{"scheme": scheme} for scheme in OTHER_SCHEMES]
    trials += [(row, _scheme(row["scheme"], *OTHER_SCHEMES[row["scheme"]])) for row in others]
    threads: list[dict[str, float]] = [{"jobs": 1}, {"jobs": 2}]
    trials += [(row, _workbench(int(row["jobs"]))) for row in threads]

    # The trials take turns, so that a busy spell on the machine slows all alike.
    for row, trial in progress_bar(trials * rounds, unit=" trials"):
        for name, speed in trial().items():
            row[name] = max(row.get(name, 0), speed)
    for row in modes:
        for name in ("decoder", "block", "radio"):
            row[f"{name}_ratio"] = row[name] / reference["decoder"]
    for other in others:
        other["decoder_ratio"] = other["decoder"] / reference["decoder"]
    return {"kernel": dsc.kernel_name(), "gr_trellis": reference["decoder"], "modes": modes,
            "lengths": lengths, "schemes": others, "ber": threads}


def run(arguments: Namespace) -> int:
    result = _measure(arguments.rounds)
    if arguments.json:
        output.print_json("bench", result)
        return SUCCESS
    print(f"Source Mbit/s on the {result['kernel']} kernel: one frame at a time, "
          f"{ITERATIONS} full iterations, demapping included")
    print(f"gr-trellis pccc_decoder_b, min-sum: {result['gr_trellis']:.3f}\n")
    print("mode   decoder  (x gr-trellis)   as a block  (x gr-trellis)   transmitter"
          "   test bench")
    for row in result["modes"]:
        print("{mode:4d} {decoder:9.1f} {decoder_ratio:15.0f} {block:12.1f} {block_ratio:15.0f} "
              "{transmitter:13.0f} {test_bench:12.0f}".format(**row))
    print("\nBurst receiver and decoder on all cores, 1 dB above threshold, with early stop")
    print("mode   Msample/s   Mbit/s  (x gr-trellis)")
    for row in result["modes"]:
        print("{mode:4d} {radio_msamples:11.1f} {radio:8.1f} {radio_ratio:15.0f}".format(**row))
    print("\nThe other schemes on one core, 1 dB above threshold, with early stop")
    print("scheme        decoder  (x gr-trellis)")
    for row in result["schemes"]:
        print("{scheme:11s} {decoder:9.2f} {decoder_ratio:15.1f}".format(**row))
    one, two = (row["speed"] for row in result["ber"])
    print(f"\ngr_dsc ber in mode 1: {one:.1f} on one core, and {two / one:.2f} times that on two")
    print("\nMode 1 by frame length\n     bits   decoder   memory (MB)")
    for row in result["lengths"]:
        print("{frame_bits:9d} {decoder:9.1f} {megabytes:13.2f}".format(**row))
    return SUCCESS
