# SPDX-License-Identifier: GPL-3.0-or-later
"""Stations that take turns: timed bursts on the emulator, and telling the stations apart."""

from typing import Any

import numpy as np
import pmt
import pytest
from gnuradio import blocks, dsc, gr
from support import correlated_bits, frame_tag, run_block, source_of, transmit

RATE = 100_000
CODE = dsc.dsttcm_code(frame_bits=1000)


def hear(times: list[Any], **settings: Any) -> list[np.ndarray]:
    """The first second at radios 1 and 2, while radio 0 sends a burst of 10 ms for each time."""
    tags = [gr.tag_utils.python_to_tag((1000 * i + offset, pmt.intern(key), value))
            for i, time in enumerate(times)
            for offset, key, value in ((0, "tx_time", time), (999, "tx_eob", pmt.PMT_T))]
    graph, air = gr.top_block(), dsc.air_emulator(60, sample_rate=RATE, radios=3, **settings)
    graph.connect(source_of(np.full(1000 * len(times), 0.3, np.complex64), tags), air)
    sinks = [blocks.vector_sink_c(), blocks.vector_sink_c()]
    for radio, sink in enumerate(sinks, 1):
        graph.connect((air, radio), blocks.head(gr.sizeof_gr_complex, RATE), sink)
    graph.run()
    return [np.abs(sink.data()) for sink in sinks]


def at(seconds: float) -> Any:
    return pmt.make_tuple(pmt.from_uint64(int(seconds)), pmt.from_double(seconds % 1))


def starts(level: np.ndarray) -> list[float]:
    return list(np.flatnonzero(np.diff((level > 0.5 * level.max()).astype(int)) > 0) / RATE)


def test_the_emulator_sends_each_burst_at_its_time_and_drops_late_ones() -> None:
    heard, _ = hear([at(0), at(0.6), at(0.605), at(0.3), at(0.9)])
    assert starts(heard) == pytest.approx([0.6, 0.9], abs=5e-4)


def test_a_malformed_time_is_ignored() -> None:
    heard, _ = hear([pmt.intern("soon")])
    assert len(starts(heard)) == 1


def test_a_path_gain_changes_that_path_only() -> None:
    near, far = (np.median(level[60_100:60_900])
                 for level in hear([at(0.6)], path_gains=[(1, 0, 20)]))
    assert near / far == pytest.approx(10, rel=0.01)


@pytest.mark.parametrize("path", [(0, 2, 0), (-1, 0, 0), (1, 1, 0), (0, 1, float("nan"))])
def test_an_impossible_path_is_refused(path: tuple[int, int, float]) -> None:
    with pytest.raises(ValueError, match="path"):
        dsc.air_emulator(path_gains=[path])


def filtered(bursts: list[tuple[int, int]], **settings: int) -> list[tuple[int, bool]]:
    """From (station, frame) to (frame, whether it was heard)."""
    tags = [frame_tag(10 * i, {"frame": frame, "sequence": (frame + station) % 1024})
            for i, (station, frame) in enumerate(bursts)]
    symbols = np.ones(10 * len(bursts), np.complex64)
    graph, block = gr.top_block(), dsc.station_filter(CODE, **settings)
    sink = blocks.vector_sink_c()
    graph.connect(source_of(symbols, tags), block, sink)
    graph.connect(source_of(symbols), (block, 1), blocks.null_sink(gr.sizeof_gr_complex))
    graph.run()
    return [(pmt.to_python(tag.value)["frame"], sink.data()[tag.offset] == 1)
            for tag in sink.tags()]


def test_a_station_is_known_where_the_sequence_wraps() -> None:
    assert filtered([(3, 1020), (0, 1021), (3, 1023), (3, 1024)], station=3) == [
        (1020, True), (1023, True), (1024, True)]


def test_a_frame_is_given_up_once_another_station_is_far_ahead() -> None:
    assert filtered([(0, 0), (0, 1), (0, 2), (1, 0), (1, 1)], station=1, max_lag=2) == [
        (0, False), (1, True)]


def test_a_station_may_start_again() -> None:
    assert filtered([(0, 5), (0, 0), (0, 1)]) == [(5, True), (0, True), (1, True)]


@pytest.mark.parametrize("lag", [0, 7, 100])
def test_a_station_that_lags_or_is_silent_does_not_stall_the_other(lag: int) -> None:
    """Frames are larger than the usual buffers, and the second station ends after 12 frames."""
    code, frames = dsc.dsttcm_code(punctured=False), 24
    streams = correlated_bits(frames * 12000, 0.1)
    turns = []
    for station, bits in enumerate(streams):
        symbols, tags = transmit(code, bits)
        samples, _ = run_block(dsc.burst_transmitter(station=station), symbols, tags=tags,
                               dtype=np.complex64)
        one, _ = run_block(dsc.burst_transmitter(), symbols[:0], dtype=np.complex64)
        bursts = np.split(samples[:-len(one)], frames)[:12 if station else frames]
        turns += [(frame + station * lag, station, burst) for frame, burst in enumerate(bursts)]
    air = np.concatenate([burst for turn, _, burst in sorted(turns) if turn < frames])

    graph, receiver, decoder = gr.top_block(), dsc.burst_receiver(), dsc.pair_decoder(code, code)
    graph.connect(source_of(air), dsc.fading_channel("awgn", 25), receiver)
    sinks = [blocks.vector_sink_b(), blocks.vector_sink_b()]
    for station, sink in enumerate(sinks):
        block = dsc.station_filter(code, station)
        graph.connect(receiver, block, (decoder, station), sink)
        graph.connect((receiver, 1), (block, 1), (decoder, 2 + station))
    graph.run()
    assert np.array_equal(sinks[0].data(), streams[0])
    assert np.array_equal(sinks[1].data()[:144_000], streams[1][:144_000]) == (lag < 8)
