# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands and examples on the real gr-uhd blocks, with the device of tools/loopback_device.cc.
"""

import json
import os
import signal
import time
from datetime import datetime

import pytest
from gnuradio.dsc._link.radios import usrp_causes
from support import (arrived, command, compile_example, finish, result_of, run_examples,
                     start_command, start_isolated, wait_for_draft)

DEVICE = "type=dsc_loopback,air=."
FRAME_SAMPLES = 2 * 13402


def send():
    return finish(start_command(f"tx source --mode 1 --radio uhd:{DEVICE} --freq 915e6"))


def test_rx_hears_tx_and_records_for_replay(pair):
    listener = start_command(f"rx --radio uhd:{DEVICE} --freq 915e6 --lo-offset 3e6 --antenna RX2 "
                             "--clock-source external --side side --out out --record heard")
    send()
    finish(listener)
    assert arrived(pair)
    os.remove("out")
    assert command(*"rx heard --side side --out out".split()).returncode == 0 and arrived(pair)


@pytest.mark.parametrize("at, size, lost",
                         [(2.2, 0.5, [2]), (2.5, 2, [2, 3, 4]), (0, 3.1, [0, 1, 2])])
@pytest.mark.slow
def test_frames_after_an_overflow_meet_their_own_side_information(pair, at, size, lost):
    send()
    overflow = f"overflow_at={int(at * FRAME_SAMPLES)},overflow_size={int(size * FRAME_SAMPLES)}"
    listener = start_command(f"rx --radio uhd:{DEVICE},{overflow} --freq 915e6 "
                             "--side side --out out --json")
    result = json.loads(finish(listener, status=1)[0])
    assert result["frames"] == 11 and {*lost} & {*result["lost_frames"]}
    assert {*result["lost_frames"]} <= {*lost}
    after = 1500 * (lost[-1] + 1)
    assert (pair / "out").read_bytes()[after:] == (pair / "source").read_bytes()[after:]


def test_ctrl_c_keeps_what_was_heard(pair):
    send()
    os.truncate("915000000", 8 * 5 * FRAME_SAMPLES)
    listener = start_command(f"rx --radio uhd:{DEVICE} --freq 915e6 "
                             "--side side --out out --record heard")
    wait_for_draft(listener, 8 * 5.3 * FRAME_SAMPLES)
    listener.send_signal(signal.SIGINT)
    assert "from number 5 on may be missing" in finish(listener, status=1)[1]
    assert (pair / "out").read_bytes() == (pair / "source").read_bytes()[:7500]
    assert (pair / "heard.sigmf-meta").exists()


def test_silence_ends_after_the_given_time(pair):
    listener = start_command(f"rx --radio uhd:{DEVICE} --freq 1e9 --seconds 0.01 --out out")
    assert "No frame was heard" in finish(listener, status=1)[1]
    assert not (pair / "out").exists()


def test_settings_that_the_device_changed_are_told(pair):
    words = f"tx source --radio uhd:{DEVICE} --freq 9e9 --rate 3e6 --gain 70"
    told = finish(start_command(words))[1]
    for change in ("sample rate from 3000000 to 3030303", "frequency from 9000000000",
                   "gain from 70 to 60"):
        assert change in told


@pytest.mark.parametrize("options, cause", [
    ("--radio uhd:type=absent --freq 1e9", "no USRP was found"),
    ("--radio uhd:type=dsc_no_firmware --freq 1e9", "sudo uhd_images_downloader"),
    (f"--radio uhd:{DEVICE},unlocked=1 --freq 1e9 --clock-source external", "has not locked"),
    (f"--radio uhd:{DEVICE}", "no default frequency"),
    (f"--radio uhd:{DEVICE} --freq 1e9 --antenna RX9", "only TX/RX"),
])
def test_a_device_that_cannot_be_used_gets_a_plain_message(pair, options, cause):
    told = finish(start_command(f"tx source {options}"), status=2)[1]
    assert cause in told and "Traceback" not in told


@pytest.mark.parametrize("driver, mode, cause", [
    ("usbfs", 0o666, "another process"), (None, None, "permission"), (None, 0o666, None)])
def test_a_usrp_that_uhd_hides_is_found_on_usb(tmp_path, driver, mode, cause):
    device = tmp_path / "devices/2-1"
    (device / "2-1:1.0").mkdir(parents=True)
    for name, text in dict(idVendor="2500", idProduct="0020", busnum="2", devnum="5").items():
        (device / name).write_text(f"{text}\n")
    if driver:
        (tmp_path / driver).mkdir()
        (device / "2-1:1.0/driver").symlink_to(tmp_path / driver)
    if mode:
        (tmp_path / "002").mkdir()
        (tmp_path / "002/005").touch(mode)
    causes = list(usrp_causes.causes_on_usb(tmp_path / "devices", tmp_path))
    assert [cause in each for each in causes] == [True] * bool(cause)


def test_a_recording_keeps_the_time_the_gain_and_a_gap(pair):
    send()
    overflow = "overflow_at=60000,overflow_size=1234"
    told = finish(start_command(f"rx --radio uhd:{DEVICE},{overflow} --freq 915e6 --rx-gain 25% "
                                "--side side --out out --record heard"), status=1)[1]
    assert "Overflows: 1" in told and "carrier 1.59 kHz" in told
    meta = json.loads((pair / "heard.sigmf-meta").read_text())
    assert (meta["global"]["dsc:gain_db"], meta["global"]["dsc:sps"]) == (15, 2)
    assert [(each["core:sample_start"], each["core:global_index"]) for each in meta["captures"]
            ] == [(0, 0), (60000, 61234)]
    began = datetime.fromisoformat(meta["captures"][0]["core:datetime"].replace("Z", "+00:00"))
    assert abs(began.timestamp() - time.time()) < 300


@pytest.mark.slow
def test_a_sender_that_clips_its_receiver_lowers_its_gain(pair):
    radio = f"--radio uhd:{DEVICE},loss=20 --freq 915e6 --json"
    receiver = start_command(f"receive --side side --out out --tx-gain 20 {radio}")
    try:
        sent = json.loads(finish(start_command(f"send source --tx-gain 75% {radio}"))[0])
    finally:
        received = json.loads(finish(receiver)[0])
    assert arrived(pair) and received["backoff_db"] == 0
    assert 24 <= sent["backoff_db"] <= 30 and received["snr_db"] > 18


@pytest.mark.parametrize("more, files", [("", 1), ("--return-freq 433e6", 2)])
def test_send_and_receive(pair, more, files):
    radio = f"--radio uhd:{DEVICE} --freq 915e6 {more} --json"
    receiver = start_command(f"receive --side side --out out {radio}")
    try:
        sent = json.loads(finish(start_command(f"send source {radio}"))[0])
    finally:
        finish(receiver)
    assert arrived(pair)
    on_air = [path.stat().st_size // 16 for path in pair.glob("*000000")]
    assert len(on_air) == files and sent["air_symbols"] <= sum(on_air) < 1.5 * sent["air_symbols"]


@pytest.mark.slow
def test_the_link_examples(pair):
    sender, receiver = (compile_example(f"usrp_{end}", pair) for end in ("send", "receive"))
    radio = ["--address", DEVICE, "--freq", "915M"]
    run_examples(sender, receiver, radio)
    assert arrived(pair)


@pytest.mark.slow
def test_a_dead_return_path_fails_both_examples(pair):
    (pair / "source").write_bytes(bytes(100_000))
    sender, receiver = (compile_example(f"usrp_paper_adaptation_{end}", pair)
                        for end in ("transmitter", "receiver"))
    radio = ["--address", DEVICE, "--freq", "915M", "--rate", "10M"]
    listener = start_isolated(receiver, *radio, "--feedback-freq", "433M", "--side", "source",
                              "--out", "out")
    try:
        told = finish(start_isolated(sender, *radio, "--feedback-freq", "868M",
                                     "--file", "source"), 1)[1]
    finally:
        assert "did not arrive whole" in finish(listener, status=1)[1]
    assert "did not acknowledge" in told


@pytest.mark.parametrize("kind, more", [("usrp_broadcast", []),
                                        ("usrp_paper_adaptation", ["--feedback-freq", "433M"])])
@pytest.mark.slow
def test_the_usrp_examples(pair, kind, more):
    sender, receiver = (compile_example(f"{kind}_{end}", pair)
                        for end in ("transmitter", "receiver"))
    radio = ["--address", DEVICE, "--freq", "915M", *more]
    run_examples(sender, receiver, radio)
    assert arrived(pair)
    untuned = start_isolated(sender, *radio[:2], "--file", "source")
    assert "no default frequency" in finish(untuned, 1)[1]


def test_a_slow_transmitter_loses_nothing_and_its_own_bursts_are_not_judged(pair):
    """The receiver hears its own bursts clip, and the sender's 16 dB lower."""
    radio = f"--radio uhd:{DEVICE},turn_on=400e-6,loss=20 --freq 915e6 --json"
    receiver = start_command(f"receive --side side --out out --tx-gain 26 {radio}")
    try:
        finish(start_command(f"send source --tx-gain 10 --tx-antenna TX/RX {radio}"))
    finally:
        printed, told = finish(receiver)
    assert arrived(pair) and "lower the receive gain" not in told
    assert json.loads(printed)["radio"]["level_db"] < -12


def test_a_lead_in_costs_no_radiated_symbols(pair):
    prompt, slow = (result_of(*f"transfer source --side side --out out --snr 10 --no-compare "
                               f"--turn-on {seconds}".split())["air_symbols"]
                    for seconds in (0, 400e-6))
    assert slow < 1.05 * prompt
