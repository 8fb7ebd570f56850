# SPDX-License-Identifier: GPL-3.0-or-later
"""Progress bars: redrawn on a terminal, and otherwise a line now and then for long work."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

LOG_SECONDS, POLL_SECONDS = 5, 0.2


class _Log:
    def write(self, text: str) -> None:
        if text.strip():
            print(text.strip(), file=sys.stderr, flush=True)

    def flush(self) -> None:
        """Each line has been."""


def progress_bar(items: Any = None, **options: Any) -> Any:
    if not sys.stderr.isatty():
        options |= {"file": _Log(), "delay": LOG_SECONDS, "mininterval": LOG_SECONDS, "ascii": True}
    return tqdm(items, leave=False, **{"file": sys.__stderr__, **options})


@contextmanager
def watching(count: Callable[[], int], **options: Any) -> Iterator[None]:
    """For a flowgraph, while the main thread waits for it."""
    is_done = threading.Event()

    def watch() -> None:
        with progress_bar(miniters=0, **options) as bar:
            while not is_done.wait(POLL_SECONDS):
                bar.update(count() - bar.n)

    thread = threading.Thread(target=watch, daemon=True)
    thread.start()
    try:
        yield
    finally:
        is_done.set()
        thread.join()
