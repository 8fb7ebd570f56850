# SPDX-License-Identifier: GPL-3.0-or-later
"""Live video as blocks, each between a radio's source and its sink."""

import os
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from .._link.station_blocks import RadioEndBlock, warning_in
from .._link.store import FileStore
from .sources import open_live
from .store import Inbox
from .tally import Tally


class video_sender(RadioEndBlock):
    """Sends live video. Input: what the radio hears. Output: bursts for it to send."""

    def __init__(self, source: str | os.PathLike[str] = "", max_error: int = 4,
                 sample_rate: float = 1e6, timeout: float = 3600, sps: int = 2,
                 amplitude: float = 0.8, symbol_rate: float = 0, length_tag: str = "",
                 key: str | None = None) -> None:
        if not 0 <= max_error <= 127:
            raise ValueError(f"max_error must be from 0 to 127, not {max_error}")
        with ExitStack() as stack:
            camera = open_live(Path(source) if source else None, stack)
            super().__init__("dsc_video_sender", camera, camera.offer(max_error=max_error),
                             sample_rate, timeout, sps, amplitude, symbol_rate, length_tag, key,
                             any_scheme=True)
            self._release_at_end(stack.pop_all())


class video_receiver(RadioEndBlock):
    """Receives video and shows it. Input: what the radio hears. Output: bursts for it to send."""

    def __init__(self, out: str | os.PathLike[str] = "", sample_rate: float = 1e6,
                 timeout: float = 3600, sps: int = 2, amplitude: float = 0.8,
                 symbol_rate: float = 0, length_tag: str = "", threads: int = 0,
                 key: str | None = None) -> None:
        self._tally = Tally()
        warn = warning_in("dsc_video_receiver")
        files = FileStore(os.fspath(out), None, warn, timeout) if out else None
        with ExitStack() as stack:
            inbox = stack.enter_context(closing(Inbox(files, self._tally.add)))
            super().__init__("dsc_video_receiver", inbox, None, sample_rate, timeout, sps,
                             amplitude, symbol_rate, length_tag, key, threads=threads)
            self._stores = [inbox]
            self._release_at_end(stack.pop_all())

    def widget(self) -> Any:
        from .display import VideoDisplay

        return VideoDisplay(self._tally, self.progress)
