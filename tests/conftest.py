# SPDX-License-Identifier: GPL-3.0-or-later
import faulthandler
import signal
from collections.abc import Iterator

import numpy as np
import pytest
from support import correlated_bits

# A shell's background jobs ignore Ctrl-C, and the commands under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True, scope="session")
def keep_off_the_users_key(tmp_path_factory: pytest.TempPathFactory) -> Iterator[None]:
    """Commands inherit the folder, and so share a key, whatever their HOME."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CONFIG_HOME", str(tmp_path_factory.mktemp("config")))
        yield


@pytest.fixture(autouse=True)
def stop_a_hung_test():
    faulthandler.dump_traceback_later(200, exit=True)
    yield
    faulthandler.cancel_dump_traceback_later()


@pytest.fixture
def pair(tmp_path, monkeypatch):
    """Ten frames and a bit, in `source` and `side`."""
    monkeypatch.chdir(tmp_path)
    for name, bits in zip(("source", "side"), correlated_bits(8 * 15_100, 0.05)):
        (tmp_path / name).write_bytes(np.packbits(bits).tobytes())
    return tmp_path
