# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs one end of the two-way link on a radio."""

import math
import threading
import time
from argparse import Namespace
from contextlib import ExitStack
from typing import Any

from gnuradio import gr

from .. import _native
from .._formats.live_recording import live_recording
from .._formats.recording_output import RecordingNotes
from .._formats.transmission_log import TransmissionLog
from .._link.batch import Batch
from .._link.flowgraph import first_error, run_to_end
from .._link.progress import NO_PROGRESS
from .._link.radios.radio import (POLL_SECONDS, USUAL_SPS, Port, Radio, RadioLost, likely_sps,
                                  sps_for)
from .._link.replay import StationRecorder
from .._link.station_blocks import StationBlock
from .._link.transceiver import running
from .._video.tally import Tally
from . import radio_options
from .link_report import ProgressLine
from .reception import Reception


def _find_sps(listening: Port, watch: Any, timeout: float, stop: threading.Event
              ) -> float | None:
    """A sender repeats its hello, so the one that is heard here may go unanswered."""
    candidates = [listening.sps] if listening.sps else likely_sps(listening.rate)
    if len(candidates) == 1:
        return candidates[0]
    search, deadline = _native.rate_search(candidates, True), time.monotonic() + timeout
    with running(Radio(None, listening)) as air:
        while time.monotonic() < deadline and not stop.is_set():
            if (piece := air.listen()) and (found := search.feed(watch.see(piece.samples))):
                return float(found["sps"])
    return None


def _record(station: StationBlock, listening: Port, watch: Any, arguments: Namespace,
            line: ProgressLine, stack: ExitStack) -> None:
    notes = RecordingNotes(
        listening.rate, listening.sps, None, arguments.freq, arguments.radio,
        listening.amplifier.gain if listening.amplifier else None,
        receiver={"senders": arguments.senders, "keeps_listening": arguments.keep_listening})
    recording = stack.enter_context(live_recording(arguments.record, notes, line.say))
    recorder, skipped = StationRecorder(recording, notes), watch.seen

    def on_gap(seen: int) -> None:
        if len(notes.captures) == 1:
            line.say("The radio has lost samples. Each gap begins a new capture in the recording.")
        recorder.begin_capture(seen - skipped)

    watch.on_gap = on_gap
    station.tap(lambda core: core.record(recorder))


def _run(station: StationBlock, sending: Port, listening: Port, line: ProgressLine,
         tally: Tally | None, stop: threading.Event) -> None:
    watched = (listening.block, sending.block)

    def is_running() -> bool:
        line.show(station.progress())
        return not (station.progress()["has_ended"] or stop.is_set())

    def wait() -> bool:
        time.sleep(POLL_SECONDS)
        if is_running():
            return True
        sending.drain()
        return False

    def show() -> bool:
        from .._video.display import VideoDisplay
        from .._video.window import Window

        assert tally
        Window(VideoDisplay(tally, station.progress)).run(
            lambda seconds: is_running() and not first_error(watched))
        if is_running() and not first_error(watched):
            raise KeyboardInterrupt
        return False

    graph = gr.top_block()
    graph.connect(listening.block, station, sending.block)
    run_to_end(graph, *watched, goes_on=show if tally else wait)


def run_station(host: Any, offer: Any, arguments: Namespace, line: ProgressLine,
                tally: Tally | None = None, stop: threading.Event | None = None,
                log: TransmissionLog | None = None, **more_settings: Any
                ) -> tuple[dict[str, Any], Reception | None]:
    """Its progress at the end, and what it saw. The host and offer are as for make_station().

    A tally is shown in a window. A receiver that is given `stop` keeps listening until that is set.
    """
    key = arguments.key or _native.user_key()  # which may fail, so before a radio is opened
    station, is_sender = None, bool(offer) or isinstance(host, Batch)
    patience = math.inf if stop else arguments.timeout
    more_settings["keep_listening"], stop = bool(stop), stop or threading.Event()
    try:
        with ExitStack() as stack:
            stack.callback(line.clear)
            if tally:
                from .._video.window import application

                stack.callback(application().quit)
            sending, listening = radio_options.open_two_way(arguments, stack, is_sender)
            watch = listening.watch()
            forward, back = (sending, listening) if is_sender else (listening, sending)
            line.show(NO_PROGRESS)
            forward.sps = (sending.sps or USUAL_SPS if is_sender else
                           _find_sps(listening, watch, patience, stop))
            if not forward.sps:
                return ({**NO_PROGRESS, "cause": "no sender was heard"},
                        Reception(watch, is_two_way=True))
            symbol_rate = forward.rate / forward.sps
            back.sps = back.sps or sps_for(back.rate, symbol_rate)
            station = block = StationBlock("dsc_station", host, offer, symbol_rate, sending,
                                           listening, arguments.timeout, arguments.amplitude, watch,
                                           key=key, **more_settings)
            if log:
                block.tap(log.observe)
            if not is_sender and arguments.record:
                _record(block, listening, watch, arguments, line, stack)
            _run(block, sending, listening, line, tally, stop)
        return block.progress(), Reception(watch, listening.sps, block.figures(), is_two_way=True)
    except RadioLost as error:
        progress = station.abandon() if station else NO_PROGRESS
        return progress if progress["succeeded"] else {**progress, "cause": str(error)}, None
