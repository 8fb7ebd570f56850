# SPDX-License-Identifier: GPL-3.0-or-later
"""A simulated medium that outlasts its two ends, either of which can be killed or replaced."""

import itertools
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any
from unittest.mock import patch

from gnuradio.dsc import _native
from gnuradio.dsc._link import batch
from gnuradio.dsc._link.content import Content, open_content
from gnuradio.dsc._link.progress import progress_of
from gnuradio.dsc._link.simulated import AMPLITUDE, Air
from gnuradio.dsc._link.stations import make_station
from gnuradio.dsc._link.store import FileStore
from gnuradio.dsc._video.store import Inbox

STRIDE_SECONDS, TIMEOUT, LONGEST_RUN = 0.005, 10, 120
Progress = dict[str, Any]


class LastingAir:
    def __init__(self, snr_db: float = 10, key: str = _native.SIMULATED_KEY) -> None:
        self._air, self._key = Air({"channel": "awgn", "snr_db": snr_db}), key
        self._medium, self._seeds = self._air.medium(), itertools.count()
        for port in range(2):
            self._medium.open(port)
        self.inbox: Inbox | None = None
        self.seconds = 0.0
        self.sender: Any = None
        self.receiver: Any = None
        self.received: list[Progress] = []  # of each file of a batch, or at a service

    def _station(self, host: Any, offer: Any = None, **more: Any) -> Any:
        return make_station(_native.station_settings(
            self._air.sps, self._air.sample_rate, AMPLITUDE, TIMEOUT, next(self._seeds), threads=1,
            key=self._key, repeatable=True, **more), host, offer)

    def _note(self, progress: Progress, inbox: Inbox) -> None:
        assert inbox.files
        self.received.append({**progress, "name": inbox.name, "path": inbox.path,
                              "unchanged": inbox.files.is_unchanged})

    def close(self) -> None:
        self.receiver = None
        if self.inbox:
            self.inbox.close()

    def listen(self, out: Path, side: Path | None = None, existing: str | None = None,
               keep_listening: bool = False, **more: Any) -> None:
        """In place of any receiver before, which says nothing more."""
        self.close()
        self.inbox = Inbox(FileStore(str(out), side, len, existing=existing, resumes=True),
                           on_finish=self._note, keeps_listening=keep_listening)
        self.receiver = self._station(self.inbox, keep_listening=keep_listening, **more)

    def call(self, content: Content) -> None:
        self.sender = self._station(content, content.offer())

    def run(self, until: Callable[[], object]) -> None:
        for _ in range(round(LONGEST_RUN / STRIDE_SECONDS)):
            if until():
                return
            self._medium.run([self.sender, self.receiver], STRIDE_SECONDS)
            self.seconds += STRIDE_SECONDS
        raise TimeoutError

    def run_for(self, seconds: float) -> None:
        end = self.seconds + seconds
        self.run(lambda: self.seconds >= end)

    def run_to_share(self, share: float) -> None:
        def has_come() -> bool:
            at = progress_of(self.receiver)
            return bool(at["frames_done"] >= max(share * at["frames"], 1))

        self.run(has_come)

    def finish(self) -> Progress:
        """The sender's, once it has ended and the receiver has hung up."""
        self.run(lambda: progress_of(self.sender)["has_ended"])
        self.run(lambda: (at := progress_of(self.receiver))["has_ended"] or not at["bursts"])
        return progress_of(self.sender)

    def send(self, content: Content) -> Progress:
        self.call(content)
        return self.finish()

    def send_batch(self, files: dict[str, Path]) -> list[Progress]:
        """The sender's progress for each. Simulated time stands still while a file is read."""
        sent: list[Progress] = []
        with patch.object(batch, "WAIT_SECONDS", None), closing(batch.Batch(
                files, open_content, Content.offer, lambda at, _: sent.append(at))) as host:
            self.sender = self._station(host)
            self.finish()
        return sent

    def symbols(self) -> int:
        """All that has been on the air."""
        return round(float(self._medium.airtime()["samples"]) / self._air.sps)
