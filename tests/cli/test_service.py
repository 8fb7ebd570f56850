# SPDX-License-Identifier: GPL-3.0-or-later
"""Batches, a receiver that keeps listening, versions and resuming."""

import json
import os
import stat
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from gnuradio import dsc, gr
from gnuradio.dsc._cli.link_report import conclude, report_of_inbox
from gnuradio.dsc._formats.streams import as_file
from gnuradio.dsc._link.batch import list_files
from gnuradio.dsc._link.content import Content
from gnuradio.dsc._link.progress import progress_of
from gnuradio.dsc._link.store import FileStore
from support import command, finish, launch, wait_until
from tools.lasting_air import LastingAir

INBOX = Path("inbox")


def noise(size, seed=0):
    return np.random.default_rng(seed).bytes(size)


def flipped(data, crossover=0.01):
    flips = np.packbits(np.random.default_rng(9).random(8 * len(data)) < crossover)
    return (np.frombuffer(data, np.uint8) ^ flips).tobytes()


def write(folder, files):
    for name, data in files.items():
        Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
        Path(folder, name).write_bytes(data)
    return {name: Path(folder, name) for name in files}


def held(folder=INBOX):
    return {str(path.relative_to(folder)): path.read_bytes() for path in Path(folder).rglob("*")
            if path.is_file() and not path.is_symlink()}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    INBOX.mkdir()


@pytest.fixture
def air():
    with closing(LastingAir(15)) as made:
        yield made


def test_a_folder_is_listed_without_what_is_hidden_or_linked():
    write("outbox", dict.fromkeys(["a", "sub/b", ".hidden", ".git/c", "new\nline"], b"x"))
    os.symlink("a", "outbox/link")
    os.mkfifo("outbox/pipe")
    os.mkdir("outbox/empty")
    files, left_out = list_files([Path("outbox")])
    assert list(files) == ["a", "sub/b"]
    assert {path.name for path in left_out} == {".hidden", ".git", "new\nline", "link", "pipe",
                                                "empty"}
    assert list(list_files([Path("outbox/sub"), Path("outbox/a")])[0]) == ["sub/b", "a"]
    with pytest.raises(ValueError, match="no file to send"):
        list_files([Path("outbox/empty")])
    write("outbox", {f"{'d' * 200}/{'f' * 55}": b""})
    with pytest.raises(ValueError, match="at most 255 bytes"):
        list_files([Path("outbox")])


def test_an_empty_file_is_not_copied_as_one_that_hides_its_size_is():
    empty, hiding = write(".", {"empty": b""})["empty"], Path("/proc/version")
    assert as_file(empty) == empty
    assert as_file(hiding).stat().st_size == len(hiding.read_bytes()) > 0


def test_a_batch_makes_its_folder_and_each_file_has_its_namesake(air):
    files = {"alone": noise(9000, 1), "sub/é x.bin": noise(9000, 2), "empty": b"",
             "linked": noise(9000, 3)}
    write("side", {"sub/é x.bin": flipped(files["sub/é x.bin"]), "other": files["linked"]})
    os.symlink("other", "side/linked")
    air.listen(Path("new"), Path("side"))
    alone, helped, _, linked = (each["channel_symbols"]
                                for each in air.send_batch(write("outbox", files)))
    assert held("new") == files and progress_of(air.receiver)["succeeded"]
    assert helped < min(alone, linked) / 2


def test_a_file_that_cannot_be_read_does_not_stop_the_rest(air):
    files = write("outbox", {"a": b"1", "gone": b"2", "z": b"3"})
    files["gone"].unlink()
    air.listen(INBOX)
    assert [each["succeeded"] for each in air.send_batch(files)] == [True, False, True]
    assert held() == {"a": b"1", "z": b"3"}
    for end in air.sender, air.receiver:
        assert progress_of(end)["cause"] == "1 of 3 files did not arrive"


def test_a_batch_leaves_an_output_that_is_a_file(air):
    write(INBOX, {"out": b"old"})
    air.listen(INBOX / "out")
    sent = air.send_batch(write("outbox", {"a": b"1", "b": b"2"}))
    assert "takes one file only" in sent[0]["cause"] and held() == {"out": b"old"}


@pytest.mark.parametrize("existing", ["refuse", "keep", "replace"])
def test_no_name_leaves_the_folder_or_follows_a_link(air, tmp_path, existing):
    source = write(".", {"source": b"new", "outside/file": b"old", "inbox/plain": b"old"})["source"]
    for name, target in {"folder": "", "file": "file", "dangling": "none"}.items():
        (INBOX / name).symlink_to(tmp_path / "outside" / target)
    names = ["../outside/a", "sub/../../outside/a", f"{tmp_path}/outside/a", "..", ".hidden",
             "a//b", "a/", "a\\b", "a\x1b", "folder/a", "folder/file", "file", "dangling",
             "plain/a"]
    air.listen(INBOX, existing=existing)
    sent = air.send_batch(dict.fromkeys([*names, "fit"], source))
    assert [each["succeeded"] for each in sent] == [False] * len(names) + [True]
    assert held(".") == {"source": b"new", "outside/file": b"old", "inbox/plain": b"old",
                         "inbox/fit": b"new"}


def test_each_version_is_kept_and_helps_the_next(air):
    first, second = noise(9000, 1), noise(9000, 2)
    versions = {"cam.bin": first, "cam~2.bin": second, "cam~3.bin": flipped(second)}
    air.listen(INBOX, existing="keep", keep_listening=True)
    costs = [air.send(Content.of_bytes("cam.bin", data))["air_symbols"]
             for data in versions.values()]
    assert held() == versions and costs[2] < costs[1] / 2


def test_versions_count_on_from_the_highest_that_is_left(air):
    before = {"log~9.txt": b"9", "log~10.txt": b"10", "log~x.txt": b"x"}
    write(INBOX, before)
    air.listen(INBOX, existing="keep")
    air.send(Content.of_bytes("log.txt", b"11"))
    assert held() == {**before, "log~11.txt": b"11"}


def test_an_unchanged_file_is_not_kept_twice(air):
    air.listen(INBOX, keep_listening=True)
    for last in b"old", b"new":
        air.send_batch(write("outbox", {"same": noise(900), "other": last}))
    assert [each["unchanged"] for each in air.received] == [False, False, True, False]
    assert held() == {"same": noise(900), "other": b"old", "other~2": b"new"}


@pytest.mark.parametrize("existing, kept", [("refuse", b"old"), ("replace", b"new")])
def test_a_name_is_replaced_only_if_that_is_asked(air, existing, kept):
    write(INBOX, {"a": b"old"})
    air.listen(INBOX, existing=existing)
    assert air.send(Content.of_bytes("a", b"new"))["succeeded"] == (kept == b"new")
    assert held() == {"a": kept}


@pytest.mark.parametrize("existing", ["refuse", "keep"])
def test_an_output_file_that_was_to_be_spared_is_refused(existing):
    write(INBOX, {"a": b"old"})
    with pytest.raises(ValueError, match="would be replaced"):
        FileStore("inbox/a", None, len, existing=existing)


LONG = Content.of_bytes("long", noise(120_000))


def test_a_service_outlasts_a_sender_that_is_killed_and_goes_on_later(air):
    air.listen(INBOX, keep_listening=True)
    air.call(LONG)
    air.run_to_share(0.3)
    air.send(Content.of_bytes("short", b"x"))
    air.send(LONG)
    broken, short, resumed = air.received
    assert not broken["succeeded"] and short["succeeded"]
    assert resumed["frames_resumed"] == broken["frames_done"] > 0
    assert held() == {"short": b"x", "long": noise(120_000)}


@pytest.mark.parametrize("out", [INBOX, INBOX / "long"])
def test_a_receiver_that_is_killed_goes_on_from_what_it_had(air, out):
    air.listen(out)
    air.call(LONG)
    air.run_to_share(0.5)
    had = progress_of(air.receiver)["frames_done"]
    air.listen(out)
    assert [stat.S_IMODE(path.stat().st_mode) for path in INBOX.glob(".*.resume")] == [0o600]
    assert air.finish()["succeeded"] and progress_of(air.receiver)["frames_resumed"] == had
    air.close()
    assert held() == {"long": noise(120_000)}


def test_other_content_under_the_same_name_starts_afresh(air):
    air.listen(INBOX)
    air.call(LONG)
    air.run_to_share(0.3)
    air.listen(INBOX)
    air.send(Content.of_bytes("long", noise(120_000, 1)))
    assert progress_of(air.receiver)["frames_resumed"] == 0
    air.close()
    assert held() == {"long": noise(120_000, 1)}


def test_a_failure_says_that_it_can_go_on(air, capsys):
    air.listen(INBOX)
    air.call(LONG)
    air.run_to_share(0.3)
    report = report_of_inbox(progress_of(air.receiver), air.inbox)
    assert conclude("receive", report, "Received", None, as_json=True) == 1
    printed, (kept,) = capsys.readouterr(), INBOX.glob(".*.resume")
    assert json.loads(printed.out)["resume_file"] == str(kept)
    assert f"Run both ends again as before, and long goes on from what {kept}" in printed.err


def test_the_blocks_send_a_folder_and_keep_listening():
    write(INBOX, {"a": b"old"})
    write("outbox", {"a": b"new", "sub/b": noise(900)})
    graph, air = gr.top_block(), dsc.air_emulator(15)
    ends = [dsc.file_receiver("inbox", keep_listening=True), dsc.file_sender("outbox")]
    for port, end in enumerate(ends):
        graph.connect((air, port), end, (air, port))
    graph.start()
    try:
        wait_until(lambda: ends[1].progress()["has_ended"] and not ends[0].progress()["frames"])
        assert ends[1].progress()["succeeded"] and not ends[0].progress()["has_ended"]
    finally:
        graph.stop()
        graph.wait()
    assert held() == {"a": b"old", "a~2": b"new", "sub/b": noise(900)}


def test_the_command_prints_each_transfer_and_ends_with_0_on_sigterm():
    write(".", {"outbox/a": b"1", "outbox/sub/b": b"2", ".unfit": b"3", "a": b"44"})
    radio = "--radio", "emulator:./air"
    emulator = launch(*"emulate --snr 15 --seed 1 --listen ./air".split())
    service = launch(*"receive --keep-listening --out inbox --json".split(), *radio)
    try:
        assert [command("send", name, *radio, timeout=60).returncode
                for name in ("outbox", ".unfit", "a")] == [0, 1, 0]
        service.terminate()
        printed, remarks = finish(service)
    finally:
        for process in service, emulator:
            process.kill()
            process.communicate()
    assert [(each["name"], each["out"], each["succeeded"])
            for each in map(json.loads, printed.splitlines())] == [
        ("a", "inbox/a", True), ("sub/b", "inbox/sub/b", True), (".unfit", None, False),
        ("a", "inbox/a~2", True)]
    assert held() == {"a": b"1", "a~2": b"44", "sub/b": b"2"} and "side information" not in remarks
