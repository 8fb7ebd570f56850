# SPDX-License-Identifier: GPL-3.0-or-later
"""Whether a stored clip would cost more as video than with xz, as a drawing or a loop may."""

import itertools
from contextlib import ExitStack
from pathlib import Path

from .. import _native
from .._formats.files import open_input, size_of
from .._link.readers import file_reader
from .._link.simulated import Air, simulate
from .cameras import Camera
from .sources import open_video
from .store import Inbox

# xz leaves more than this of any camera's clip, and video then costs less.
DOUBTFUL_SHARE = 0.25
REHEARSED_PICTURES, REHEARSED_BYTES = 4, 1 << 20
CHANNEL = {"channel": "awgn", "snr_db": 10}
# Pictures arrive one by one as video, which is worth a little airtime.
TOLERATED = 1.15


def prefers_xz(path: Path, max_error: int) -> bool:
    """It sends the first pictures over a simulated link. Their side information is the clip's own,
    so the sender has it."""
    with ExitStack() as stack:
        file = stack.enter_context(open_input(path))
        size = size_of(file)
        packed = _native.pack_xz(file_reader(file), size)
        reader = open_video(path, stack) if packed < DOUBTFUL_SHARE * size else None
        if not reader:
            return False
        count = size // reader.header.stored_size
        most = min(max(REHEARSED_BYTES // reader.header.size, 2), REHEARSED_PICTURES)
        pictures = itertools.islice(iter(reader.read, b""), most)
        camera = Camera(path.name, reader.header, lambda: next(pictures, b""), False)
        written: list[int] = []
        inbox = Inbox(None, lambda inbox, _: written.append(
            inbox.station.progress().as_dict()["symbols_written"]))
        done = simulate(camera, camera.offer(max_error=max_error), inbox, Air(CHANNEL))
    if not done["succeeded"] or not written:
        return False
    overhead = (done["air_symbols"] - done["connecting_symbols"] - written[-1]) / len(written)
    later = (written[-1] - written[0]) / max(len(written) - 1, 1)
    symbols = written[0] + later * (count - 1) + overhead * count
    return bool(symbols * done["plain_rate"] > TOLERATED * 8 * packed)
