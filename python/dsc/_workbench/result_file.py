# SPDX-License-Identifier: GPL-3.0-or-later
"""A result on disk, kept up to date so that a run can be resumed."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .. import _native
from .._formats.files import decode_text, read_bytes
from .._formats.outputs import atomic_output, check_writable, sole_writer
from .._formats.streams import is_stream
from .experiment import Experiment
from .result import LATER_SETTINGS, Result
from .result_csv import from_csv, to_csv
from .runner import Runner, Watcher
from .workers import Workers

MOST_BYTES = 32 << 20
CHECKPOINT_SECONDS = 1


def _is_csv(path: Path) -> bool:
    return path.suffix.lower() == ".csv"


def read_result(path: Path) -> Result:
    text = decode_text(read_bytes(path, MOST_BYTES))
    try:
        return Result.from_document(from_csv(text) if _is_csv(path) else json.loads(text))
    except (json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"cannot use {path}: it is not valid JSON: {error}") from error
    except ValueError as error:
        raise ValueError(f"cannot use {path}: {error}") from error


def _write(result: Result, path: Path) -> None:
    document = result.document()
    text = to_csv(document) if _is_csv(path) else json.dumps(document, indent=1) + "\n"
    try:
        with atomic_output(path) as file:
            file.write(text.encode())
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error


def _checkpoints(result: Result, path: Path) -> Callable[[], None]:
    due = 0.0

    def checkpoint() -> None:
        nonlocal due
        if (start := time.monotonic()) >= due:
            _write(result, path)
            # Saving must stay a small part of the work, even with many points or a slow disk.
            due = time.monotonic() + max(CHECKPOINT_SECONDS, 20 * (time.monotonic() - start))

    return checkpoint


def _resume(result: Result, path: Path) -> None:
    stored = read_result(path)
    old, new = stored.experiment.settings, result.experiment.settings
    # A run goes on as it began, even under a command from before there was a choice.
    result.experiment.change({name: False for name in LATER_SETTINGS
                              if new.get(name) and old.get(name) is False})
    for name in {**old, **new}:
        if old.get(name) != new.get(name):
            raise ValueError(f"{path} holds a run with {name} {old.get(name)!r}, not "
                             f"{new.get(name)!r}: name another file")
    result.points, result.kernels, result.target = stored.points, stored.kernels, stored.target


@contextmanager
def running(experiment: Experiment, workers: Workers, path: Path | None, watcher: Watcher
            ) -> Iterator[Runner]:
    """A runner that goes on from the file at `path`, and saves to it."""
    _native.simulator(experiment.simulation(0))  # refuses bad settings before anything is written
    result = Result.of(experiment)
    if path is None:
        yield Runner(workers, result, lambda: None, watcher)
        return
    if path.suffix.lower() not in (".json", ".csv"):
        raise ValueError(f"cannot write {path}: a result's name ends in .json or .csv")
    if is_stream(path):
        raise ValueError(f"cannot write {path}: a result is saved often, so it cannot be a pipe")
    check_writable(path)
    with sole_writer(path):
        if path.exists() and path.stat().st_size > 0:
            _resume(result, path)
        try:
            yield Runner(workers, result, _checkpoints(result, path), watcher)
        finally:
            if result.points:
                _write(result, path)
