# SPDX-License-Identifier: GPL-3.0-or-later
"""Running the core's long measurements side by side."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Value = TypeVar("Value")


def in_parallel(function: Callable[[Item], Value], items: Iterable[Item], jobs: int
                ) -> Iterator[Value]:
    """In order. If interrupted it does not wait, since a call into the core may take minutes."""
    pool = ThreadPoolExecutor(jobs)
    try:
        yield from pool.map(function, items)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
