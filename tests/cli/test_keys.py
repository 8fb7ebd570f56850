# SPDX-License-Identifier: GPL-3.0-or-later
"""The user's key, and links between ends whose keys are the same or differ."""

import hashlib
import os
import re
import stat
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pytest
from gnuradio import dsc
from support import arrived, command, finish, launch, result_of

Start = Callable[[str], "subprocess.Popen[str]"]


def key_from(seed: int) -> str:
    secret = np.random.default_rng(seed).bytes(16)
    return (secret + hashlib.sha256(secret).digest()[:2]).hex("-", 2)


OURS, THEIRS = key_from(1), key_from(2)
MISTYPED = OURS[3::-1] + OURS[4:]


@pytest.fixture(autouse=True)
def key_file(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Path:
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    return tmp_path / "config/gr-dsc/key"


@pytest.fixture
def on_air(pair: Path) -> Iterator[Start]:
    """Starts a command on one emulator. Whatever is left running is ended."""
    started = [launch(*"emulate --snr 15 --seed 1 --listen ./air".split())]

    def start(options: str) -> "subprocess.Popen[str]":
        started.append(launch(*options.split(), "--radio", "emulator:./air"))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()


def test_the_first_use_makes_a_key_that_only_the_user_can_read(key_file: Path) -> None:
    printed = command("key").stdout
    assert re.fullmatch(r"([0-9a-f]{4}-){8}[0-9a-f]{4}\n", printed)
    assert stat.S_IMODE(key_file.stat().st_mode) == 0o600
    assert command("key").stdout == printed
    assert result_of("key") == {"format": "gr-dsc key", "version": 1, "file": str(key_file),
                                "replaced": False}


def test_a_key_that_is_set_is_printed_and_the_one_before_is_told(key_file: Path) -> None:
    for words in ([OURS], OURS.upper().split("-")):
        finished = command("key", *words)
        assert (finished.returncode, finished.stderr) == (0, "")
    assert OURS in command("key", THEIRS).stderr
    assert command("key").stdout == f"{THEIRS}\n"
    assert stat.S_IMODE(key_file.stat().st_mode) == 0o600


@pytest.mark.parametrize("words, cause", [
    (f"key {MISTYPED}", "typing mistake"), (f"key {OURS[:-5]}", "nine groups"),
    ("key none", "--key none"),
    (f"receive --out out --radio emulator:./air --key {MISTYPED}", "typing mistake"),
    (f"send source --radio emulator:./air --key {MISTYPED}", "typing mistake"),
])
def test_a_bad_key_is_refused_and_not_quoted(pair: Path, key_file: Path, words: str, cause: str
                                             ) -> None:
    finished = command(*words.split(), timeout=30)
    assert finished.returncode == 2 and cause in finished.stderr
    assert OURS[5:20] not in finished.stderr and not key_file.exists()


def test_a_damaged_key_file_is_named_and_can_be_replaced(pair: Path, key_file: Path) -> None:
    key_file.parent.mkdir(parents=True)
    key_file.write_text(MISTYPED)
    finished = command("send", "source", "--radio", "emulator:./air", timeout=30)
    assert finished.returncode == 2 and "holds no key" in finished.stderr
    assert command("key", OURS).returncode == 0 and key_file.read_text() == f"{OURS}\n"


@pytest.mark.parametrize("name, place", [("file_sender", "source"), ("file_receiver", "out"),
                                         ("video_sender", ""), ("video_receiver", "")])
def test_a_block_takes_a_key_or_else_the_users(pair: Path, key_file: Path, name: str, place: str
                                               ) -> None:
    make = getattr(dsc, name)
    with pytest.raises(ValueError, match="typing mistake"):
        make(place, key=MISTYPED)
    for key in (OURS, "none", ""):
        make(place, key=key)
        assert key_file.exists() == (key == "")


def test_two_pairs_on_one_frequency_each_get_their_own_file(pair: Path, on_air: Start) -> None:
    ends = []
    for name, key in (("source", OURS), ("side", THEIRS)):
        os.truncate(name, 3000)
        ends += [on_air(f"receive --out {name}.got --key {key} --json"),
                 on_air(f"send {name} --key {key} --json")]
    printed = "".join(text for end in ends for text in finish(end))
    assert OURS not in printed and THEIRS not in printed
    for name in ("source", "side"):
        assert (pair / f"{name}.got").read_bytes() == (pair / name).read_bytes()


@pytest.mark.parametrize("senders, receivers", [(THEIRS, OURS), ("none", OURS), (OURS, "none")],
                         ids=["another", "open sender", "open receiver"])
def test_ends_whose_keys_differ_name_the_fix(pair: Path, on_air: Start, senders: str,
                                             receivers: str) -> None:
    ends = [on_air(f"send source --key {senders} --timeout 3"),
            on_air(f"receive --out out --key {receivers} --timeout 3")]
    for end in ends:
        assert "gr_dsc key" in finish(end, status=1)[1]
    assert not list(pair.glob("out*"))


def test_an_open_link_needs_no_key(pair: Path, key_file: Path, on_air: Start) -> None:
    for end in [on_air("receive --side side --out out --key none"),
                on_air("send source --key none")]:
        finish(end)
    assert arrived(pair) and not key_file.exists()


def test_a_key_costs_a_tiny_transfer_little_airtime(pair: Path, key_file: Path) -> None:
    os.truncate("source", 1)
    keyed, open_link = (
        result_of(*f"transfer source --out out --snr 10 --no-compare {more}".split())["air_symbols"]
        for more in ("", "--key none"))
    assert 0 < keyed - open_link <= 400
    assert not key_file.exists()
