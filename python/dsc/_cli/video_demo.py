# SPDX-License-Identifier: GPL-3.0-or-later
"""Show live video over the emulator or two radios, beside the ordinary way."""

import math
import sys
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from gnuradio import gr

from .. import _native
from .._formats.files import printable
from .._formats.outputs import atomic_output, check_writable
from .._link.flowgraph import first_error, run_to_end
from .._link.radios.radio import USUAL_RATE, USUAL_SPS, Port
from .._link.station_blocks import StationBlock
from .._video.sources import open_live
from .._video.store import Inbox
from .._video.tally import Tally
from . import NOT_RECOVERED, SUCCESS, options, output, radio_options

NO_INTERFERENCE_DB = round(_native.air_emulator.NO_INTERFERENCE_DB)
ANIMATIONS = {".webp": {"format": "WEBP", "quality": 45}, ".gif": {"format": "GIF"}}
# An animation tours the sliders, from so many seconds on: the SNR, and then the Doppler shift.
TOUR = {0: (None, 0), 7: (-15, 0), 9: (None, 0), 12: (None, 10)}
TOUR_START, TOUR_END, TOUR_STEP = 4, 15, 0.2
ANIMATION_SCALE = 0.75


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("source", nargs="?", metavar="VIDEO",
                        help="a camera such as /dev/video0, a video file, or - for Y4M on stdin "
                             "(default: a built-in scene)")
    options.add_max_error(parser, 4)
    parser.add_argument("--snr", type=options.decibels, default=15.0, metavar="DB",
                        help="the emulator's at first (default: 15)")
    parser.add_argument("--seconds", type=options.number(1e-3, 1e7), default=math.inf, metavar="S",
                        help="run no longer (default: until the window is closed)")
    parser.add_argument("--animation", type=Path, metavar="FILE",
                        help="film a tour of the sliders as .webp or .gif; it needs no screen")
    group = parser.add_argument_group("two radios, in place of the emulator")
    group.add_argument("--radio", metavar="RADIO",
                       help=f"the receiver's: {radio_options.RADIO_HELP}")
    group.add_argument("--tx-radio", metavar="RADIO", help="the sender's")
    radio_options.add_tuning(group, "to listen on (default: TX/RX)")
    radio_options.add_amplitude(group)
    options.add_key(parser, "this user's on radios, and a public one on the emulator")
    options.add_json(parser)
    parser.set_defaults(timeout=radio_options.ONE_WAY_TIMEOUT, return_radio=None, return_freq=None)


def _join_ends(graph: Any, ends: list[tuple[Any, Any]], arguments: Namespace, stack: ExitStack
               ) -> tuple[list[StationBlock], list[Any], Any]:
    """`ends` are the sender's host and offer, then the receiver's. Also gives any emulator, and the
    radios' blocks, which GNU Radio does not keep alive."""
    key = arguments.key or (_native.user_key() if arguments.radio else _native.SIMULATED_KEY)
    radios = []
    rate, air, stations = arguments.sample_rate or USUAL_RATE, None, []
    if not arguments.radio:
        air = _native.air_emulator(arguments.snr, sample_rate=rate, sps=arguments.sps or USUAL_SPS)
    for number, (host, offer) in enumerate(ends):
        name = arguments.tx_radio if offer else arguments.radio
        if air:
            sending = listening = Port((air, number), rate, arguments.sps)
        else:
            sending, listening = radio_options.open_two_way(
                Namespace(**{**vars(arguments), "radio": name}), stack, offer is not None)
        sending.sps, listening.sps = sending.sps or USUAL_SPS, listening.sps or USUAL_SPS
        stations.append(StationBlock("dsc_station", host, offer, sending.rate / sending.sps,
                                     sending, listening, math.inf, arguments.amplitude, threads=0,
                                     key=key, repeatable=not arguments.radio))
        graph.connect(listening.block, stations[-1], sending.block)
        radios += [listening.block, sending.block]
    return stations, radios, air


def _add_sliders(window: Any, air: Any, snr_db: float) -> list[Any]:
    return [
        window.add_slider("SNR {} dB".format, range(-15, 31), snr_db, air.set_snr_db),
        window.add_slider(lambda hertz: f"Fading at {hertz} Hz" if hertz else "No fading",
                          range(51), 0, air.set_doppler_hz),
        window.add_slider(lambda level: f"Interference {level:+} dB" if level > NO_INTERFERENCE_DB
                          else "No interference", range(NO_INTERFERENCE_DB, 31),
                          NO_INTERFERENCE_DB, air.set_interference_db)]


class _Film:
    def __init__(self, window: Any, sliders: list[Any], snr_db: float) -> None:
        self.window, self.sliders, self.snr_db = window, sliders, snr_db
        self.pictures: list[Any] = []

    def goes_on(self, seconds: float) -> bool:
        snr_db, doppler_hz = TOUR[max(start for start in TOUR if start <= seconds)]
        for slider, value in zip(self.sliders, (snr_db or round(self.snr_db), doppler_hz)):
            slider.setValue(value)
        if seconds >= TOUR_START + TOUR_STEP * len(self.pictures):
            self.pictures.append(self.window.picture())
        return seconds < TOUR_END

    def save(self, path: Path) -> None:
        if not self.pictures:
            raise ValueError(f"the animation begins only after {TOUR_START} s")
        first, *rest = (picture.resize([round(ANIMATION_SCALE * side) for side in picture.size])
                        for picture in self.pictures)
        with atomic_output(path) as file:
            first.save(file, save_all=True, append_images=rest, duration=round(1e3 * TOUR_STEP),
                       loop=0, **ANIMATIONS[path.suffix.lower()])


def _check(arguments: Namespace) -> None:
    if bool(arguments.radio) != bool(arguments.tx_radio):
        raise ValueError("--radio and --tx-radio go together; for one end, use send, or "
                         "receive --show")
    if arguments.symbol_rate and not arguments.radio:
        raise ValueError("--symbol-rate is for two radios; the emulator takes --rate and --sps")
    if path := arguments.animation:
        if path.suffix.lower() not in ANIMATIONS:
            raise ValueError("--animation must end in .webp or .gif")
        check_writable(path)


def _conclude(tally: Tally, progress: dict[str, Any], arguments: Namespace) -> int:
    if arguments.json:
        output.print_json("video-demo", {
            **{key: progress[key] for key in ("pictures", "dropped", "cause")},
            "air_symbols": round(tally.ours), "ordinary_symbols": round(tally.ordinary)})
    elif tally.latest:
        print(f"Showed {progress['pictures']:,} pictures and dropped {progress['dropped']:,}, in "
              f"{tally.ours:,.0f} symbols. {tally.still_camera.name} would have taken about "
              f"{tally.ordinary:,.0f}.")
    if progress["cause"] or not tally.latest:
        print(f"gr_dsc video-demo: {printable(progress['cause'] or 'no picture arrived')}",
              file=sys.stderr)
        return NOT_RECOVERED
    return SUCCESS


def run(arguments: Namespace) -> int:
    from .._video.display import VideoDisplay
    from .._video.window import Window, application

    _check(arguments)
    tally, graph = Tally(), gr.top_block()
    with ExitStack() as stack:
        camera = open_live(arguments.source, stack)
        stack.callback(application(not arguments.animation).quit)
        inbox = stack.enter_context(closing(Inbox(None, tally.add)))
        (sender, receiver), radios, air = _join_ends(
            graph, [(camera, camera.offer(max_error=arguments.max_error)), (inbox, None)],
            arguments, stack)
        window = Window(VideoDisplay(tally, receiver.progress))
        film = _Film(window, _add_sliders(window, air, arguments.snr) if air else [], arguments.snr)

        def show() -> bool:
            window.run(lambda seconds: seconds < arguments.seconds and
                       not first_error(radios) and
                       (not arguments.animation or film.goes_on(seconds)))
            return False

        run_to_end(graph, *radios, goes_on=show)
    if arguments.animation:
        film.save(arguments.animation)
    cause = sender.progress()["cause"] or receiver.progress()["cause"]
    return _conclude(tally, {**receiver.progress(), "cause": cause}, arguments)
