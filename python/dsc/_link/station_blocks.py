# SPDX-License-Identifier: GPL-3.0-or-later
"""The two-way link as blocks, each between a radio's source and its sink."""

import os
import secrets
import weakref
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import Any

from gnuradio import gr

from .. import _native
from .._formats.files import printable
from .._lifetime import keep_while_connected
from .._video.store import Inbox
from .batch import Batch, Member, list_files
from .content import open_content
from .progress import progress_of
from .radios.radio import Port, sps_for
from .stations import make_station
from .store import MOST_SENDERS, AccessPoint, FileStore, make_folder


class StationBlock(gr.hier_block2):  # type: ignore[misc]
    """The C++ station_block, for a host in Python: a sender's with its offer, or else a store."""

    def __init__(self, name: str, host: Any, offer: Any, symbol_rate: float, sending: Port,
                 listening: Port, timeout: float, amplitude: float, watch: Any = None,
                 **more_settings: Any) -> None:
        samples = gr.io_signature(1, 1, gr.sizeof_gr_complex)
        super().__init__(name, samples, samples)
        assert sending.sps and listening.sps
        amplifier = sending.amplifier
        settings = _native.station_settings(
            listening.sps, listening.sps * symbol_rate, amplitude, timeout, secrets.randbits(64),
            sending.sps, listening.full_scale,
            max(amplifier.gain - amplifier.lowest, 0) if amplifier else 0,
            buffer_samples=sending.buffer_samples, **more_settings)
        self._station = make_station(settings, host, offer)
        weak_self = weakref.ref(self)  # the collector cannot see a circle that goes through C++

        def set_gain(gain_db: float) -> None:
            if amplifier:
                amplifier.set(amplifier.gain + gain_db)

        def on_end(report: Any) -> None:
            if block := weak_self():
                block._end(progress_of(block._station, report))

        self._block = _native.station_block(self._station, sending.sps * symbol_rate,
                                            sending.length_tag, set_gain, on_end, watch)
        self.connect(self, self._block, self)

    def progress(self) -> dict[str, Any]:
        return progress_of(self._station, self._block.progress())

    def tap(self, attach: Callable[[Any], object]) -> None:
        """Before the flowgraph starts, lets that observe or record the core's station."""
        attach(self._station)

    def figures(self) -> dict[str, Any]:
        """The modem's, once the flowgraph has been stopped."""
        return dict(self._station.figures())

    def abandon(self) -> dict[str, Any]:
        """Its last progress, once the flowgraph has been stopped."""
        return progress_of(self._station)

    def _end(self, progress: dict[str, Any]) -> None:
        """For a block that has something to release, or to say."""


def warning_in(name: str) -> Callable[[str], object]:
    log = gr.logger(name)
    return lambda text: log.warn(printable(text))


class RadioEndBlock(StationBlock):
    """As a user's flowgraph has it: told of its radio in numbers, and logging a failure."""

    _stores: Sequence[FileStore | Inbox] = ()  # a receiver's

    def __init__(self, name: str, host: Any, offer: Any, sample_rate: float, timeout: float,
                 sps: int, amplitude: float, symbol_rate: float, length_tag: str,
                 key: str | None, **more_settings: Any) -> None:
        if not sps > 0:
            raise ValueError(f"sps must be from 2 to 8, not {sps}")
        ratio = sps_for(sample_rate, symbol_rate) if symbol_rate else sps
        port = Port(None, sample_rate, ratio, length_tag=length_tag)
        super().__init__(name, host, offer, sample_rate / ratio, port, port, timeout, amplitude,
                         key=key or None, **more_settings)
        keep_while_connected(self)

    def _release_at_end(self, stack: ExitStack) -> None:
        stack.callback(self._block.halt)  # a program may exit while its flowgraph runs
        self._release = weakref.finalize(self, stack.close)

    def _end(self, progress: dict[str, Any]) -> None:
        log = gr.logger(self.name())
        if not progress["succeeded"]:
            log.error(printable(progress["cause"]))
        for address, sender in enumerate(progress["senders"], 1):
            if not sender["succeeded"]:
                log.error(f"sender {address}: {printable(sender['cause'])}")
        for store in self._stores:
            if kept := store.keep_incomplete():
                log.error(printable(f"what came is in {kept}"))
        self._release()


class file_sender(RadioEndBlock):
    """The whole sending end. Input: what the radio hears. Output: bursts for it to send."""

    def __init__(self, file: str | os.PathLike[str], sample_rate: float = 1e6,
                 scheme: str | None = None, model: str | None = None, timeout: float = 60,
                 sps: int = 2, amplitude: float = 0.8, symbol_rate: float = 0,
                 length_tag: str = "", address: int = 1, key: str | None = None) -> None:
        if not 1 <= address <= MOST_SENDERS:
            raise ValueError(f"address must be from 1 to {MOST_SENDERS}, not {address}")
        warn, path = warning_in("dsc_file_sender"), Path(file)

        def tell(progress: dict[str, Any], member: Member) -> None:
            if not progress["succeeded"]:
                warn(f"{member.name}: {progress['cause']}")

        with ExitStack() as stack:
            if path.is_dir():
                files, left_out = list_files([path])
                remarks = [f"{each} is left out: {why}" for each, why in left_out.items()]
                offer, host = None, stack.enter_context(closing(Batch(
                    files, partial(open_content, model=model), lambda each: each.offer(scheme),
                    tell)))
            else:
                content = open_content(path, stack, model)
                remarks, offer = [*filter(None, [content.remark])], content.offer(scheme)
            super().__init__("dsc_file_sender", content if offer else host, offer, sample_rate,
                             timeout, sps, amplitude, symbol_rate, length_tag, key, address=address,
                             any_scheme=scheme is None)
            self._release_at_end(stack.pop_all())
        for remark in remarks:
            warn(remark)


class file_receiver(RadioEndBlock):
    """The whole receiving end. Input: what the radio hears. Output: bursts for it to send."""

    def __init__(self, out: str | os.PathLike[str], side: str | os.PathLike[str] | None = None,
                 sample_rate: float = 1e6, timeout: float = 60, sps: int = 2,
                 amplitude: float = 0.8, symbol_rate: float = 0, length_tag: str = "",
                 fixed_point: bool = True, threads: int = 0, senders: int = 1,
                 even_airtime: bool = False, key: str | None = None, keep_listening: bool = False,
                 existing: str | None = None) -> None:
        warn = warning_in("dsc_file_receiver")
        place = os.fspath(out), Path(side) if side else None, warn
        existing = existing or ("keep" if keep_listening else None)
        if keep_listening:
            make_folder(place[0], "keep_listening needs")

        def tell(progress: dict[str, Any], inbox: Inbox) -> None:
            if not progress["succeeded"]:
                warn(f"{inbox.name or 'a transfer'}: {progress['cause']}")

        store: Any = (AccessPoint(*place, senders, even_airtime, existing, resumes=True)
                      if senders != 1 else
                      Inbox(FileStore(*place, timeout, existing, resumes=True), on_finish=tell,
                            keeps_listening=keep_listening))
        self._stores = store.stores if senders != 1 else [store]
        super().__init__("dsc_file_receiver", store, None, sample_rate, timeout, sps, amplitude,
                         symbol_rate, length_tag, key, fixed_point=fixed_point, threads=threads,
                         keep_listening=keep_listening)
        stack = ExitStack()
        stack.callback(store.close)
        self._release_at_end(stack)
