# SPDX-License-Identifier: GPL-3.0-or-later
"""Y4M video and --max-error, as the commands and blocks give them."""

import json
import os
import re
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
import soundfile
from gnuradio.dsc._formats import y4m
from gnuradio.dsc._video import cameras
from gnuradio.dsc._video.moving_scene import MovingScene
from PIL import Image
from support import BUILD, ROOT, command, finish, launch, result_of, wait_until

SCENE = MovingScene()
SHOTS = [SCENE.shot(moment / 10)[130:201, 100:195] for moment in range(40)]
HEIGHT, WIDTH = SHOTS[0].shape


def planes_of(shot, colour):
    chroma = shot[::2, ::2] if colour.startswith("420") else shot
    return [shot] if colour == "mono" else [shot, 96 + chroma // 4, 160 - chroma // 4]


def clip(colour="mono", count=4, rate="10:1"):
    header = f"YUV4MPEG2 W{WIDTH} H{HEIGHT} F{rate} Ip A1:1 C{colour} XCOLORRANGE=FULL\n".encode()
    return header + b"".join(b"FRAME\n" + b"".join(map(np.ndarray.tobytes, planes_of(shot, colour)))
                             for shot in SHOTS[:count])


def errors_of(got, sent):
    return np.frombuffer(got, np.uint8).astype(int) - np.frombuffer(sent, np.uint8)


def transfer(folder, data, *options, status=0):
    (folder / "in.y4m").write_bytes(data)
    return result_of("transfer", folder / "in.y4m", "--out", folder / "out.y4m", "--snr", 12,
                     "--modem", *options, status=status)


@pytest.fixture
def radio(tmp_path):
    emulator = launch("emulate", "--snr", 15, "--listen", tmp_path / "air")
    yield ["--radio", f"emulator:{tmp_path}/air", "--timeout", "20"]
    emulator.terminate()
    finish(emulator)


@pytest.mark.parametrize("colour", ["mono", "420jpeg", "444"])
def test_a_file_comes_back_byte_for_byte(tmp_path, colour):
    result = transfer(tmp_path, clip(colour))
    assert (tmp_path / "out.y4m").read_bytes() == clip(colour)
    assert result["video"]["pictures"] == 4 and result["video"]["dropped"] == 0
    assert result["model_bits"] < 0.5 * result["source_bits"]
    assert result["air_symbols"] > result["model_bits"] / np.log2(1 + 10**1.2)


def test_max_error_bounds_video_and_beats_the_middles_of_the_bins(tmp_path):
    result = transfer(tmp_path, clip("420mpeg2", 8), "--max-error", 6)
    errors = errors_of((tmp_path / "out.y4m").read_bytes(), clip("420mpeg2", 8))
    assert abs(errors).max() <= 6 and np.mean(errors**2) < 0.8 * (7**2 - 1) / 12
    assert result["max_error"] == 6 and result["exact"] is None


def test_the_last_picture_of_a_side_file_starts_the_stream(tmp_path):
    alone = transfer(tmp_path, clip(count=1))
    (tmp_path / "side.y4m").write_bytes(clip(count=2))
    helped = transfer(tmp_path, clip(count=1), "--side", tmp_path / "side.y4m")
    assert helped["model_bits"] < 0.8 * alone["model_bits"]


def write_still(path):
    if path.suffix == ".wav":
        soundfile.write(path, (SHOTS[0].ravel().astype(np.int16) - 128) * 250, 8000)
    elif path.suffix == ".pgm":
        path.write_bytes(b"P5 %d %d 200\n" % (WIDTH, HEIGHT) + SHOTS[0].clip(0, 200).tobytes())
    else:
        picture = Image.fromarray(np.dstack(planes_of(SHOTS[0], "444")))
        (picture.quantize(100) if "palette" in path.name else picture).save(
            path, icc_profile=bytes(range(200)) * 3)


def read_still(path):
    if path.suffix == ".wav":
        return soundfile.read(path, dtype="int16")[0].astype(int)
    if path.suffix == ".pgm":
        return np.frombuffer(path.read_bytes()[-SHOTS[0].size:], np.uint8).astype(int)
    return np.asarray(Image.open(path).convert("RGB"), int)


@pytest.mark.parametrize("name, bound", [("a.png", 3), ("palette.png", 9), ("a.pgm", 6),
                                         ("a.wav", 500)])
def test_max_error_bounds_pictures_and_sound(tmp_path, name, bound):
    source, out = tmp_path / name, tmp_path / f"out-{name}"
    write_still(source)
    result_of("transfer", source, "--out", out, "--snr", 12, "--max-error", bound, "--model",
              "samples", "--no-compare")
    assert 0 < abs(read_still(out) - read_still(source)).max() <= bound
    assert name != "a.pgm" or read_still(out).max() <= 200


@pytest.mark.parametrize("name, options, cause", [
    ("text", [], "is none"), ("a.npy", [], "8 or 16 bits"), ("a.png", ["--model", "bits"], "bits"),
    ("a.png", ["--max-error", 128], "max_error"), ("a.png", ["--live"], "for Y4M")])
def test_max_error_is_refused_where_it_has_no_meaning(tmp_path, name, options, cause):
    (tmp_path / "text").write_text("words")
    np.save(tmp_path / "a.npy", np.ones(9))
    Image.fromarray(SHOTS[0]).save(tmp_path / "a.png")
    refused = command("transfer", tmp_path / name, "--out", tmp_path / f"out-{name}", "--snr", 12,
                      "--max-error", 2, *options)
    assert refused.returncode == 2 and cause in refused.stderr


def reader_of(data):
    reading, writing = os.pipe()
    os.write(writing, data)
    os.close(writing)
    return y4m.Reader(open(reading, "rb", buffering=0))


@pytest.mark.parametrize("line, cause", [
    (b"W99999999999 H99999999999\n", "past the limit"), (b"W8193 H8192 Cmono\n", "past the limit"),
    (b"W0 H4\n", "no width"), (b"W4 H-4\n", "no height"), (b"W4\n", "no height"),
    (b"W4 H4 C420p32\n", "pix_fmt"), (b"W4 H4 C410\n", "pix_fmt"), (b"W4 H4 Fast\n", "rate"),
    (b"W4 H4", "does not end"), (b"W4 H4 X" + 5000 * b"x", "does not end"),
    (b"W4 H4 X\x1b[2J\n", "Y4M header")])
def test_a_bad_header_is_refused_with_its_cause(line, cause):
    with pytest.raises(ValueError, match=cause):
        reader_of(y4m.MAGIC + line)


def test_a_header_may_leave_out_or_add_tags():
    reader = reader_of(b"YUV4MPEG2  H3 W1 F0:0 Q7\r\nFRAME Ib\n1234567FRAME\nabcdefg \n\n")
    assert (reader.header.describe(), reader.header.rate) == ("1 by 3 4:2:0", 25)
    assert list(iter(reader.read, b"")) == [b"1234567", b"abcdefg"]


@pytest.mark.parametrize("tail, cause", [(b"FRA", "cut short"), (b"FRAME\nxx", "cut short"),
                                         (b"junk\n", "begin with FRAME")])
def test_a_broken_stream_keeps_its_whole_pictures(tmp_path, tail, cause):
    result = transfer(tmp_path, clip(count=2) + tail, status=2)
    assert cause in result["cause"] and "picture 3" in result["cause"]
    assert (tmp_path / "out.y4m").read_bytes() == clip(count=2)


def test_each_pictures_tags_are_carried(tmp_path):
    lines = iter([b"FRAME Itii\n", b"FRAME\n", b"FRAME Ibii XTIME=3\n", b"FRAME I1pp\n"])
    data = re.sub(b"FRAME\n", lambda _: next(lines), clip().replace(b" Ip ", b" Im "))
    transfer(tmp_path, data)
    assert (tmp_path / "out.y4m").read_bytes() == data


@pytest.mark.parametrize("tag", [b"C410", b"Cmono X" + 300 * b"x"], ids=["colour", "length"])
def test_a_header_that_video_cannot_carry_goes_as_a_plain_file(tmp_path, tag):
    data = clip(count=1).replace(b"Cmono", tag)
    assert transfer(tmp_path, data)["exact"] == "bytes"
    assert (tmp_path / "out.y4m").read_bytes() == data
    assert command("transfer", tmp_path / "in.y4m", "--out", tmp_path / "x", "--snr", 9,
                   "--max-error", 2).returncode == 2


def test_a_broken_stream_does_not_replace_a_file_and_a_whole_one_does(tmp_path):
    (tmp_path / "out.y4m").write_text("earlier")
    result = transfer(tmp_path, clip(count=2) + b"FRAME\nxx", status=2)
    assert (tmp_path / "out.y4m").read_text() == "earlier"
    assert Path(result["incomplete"]).read_bytes() == clip(count=2)
    transfer(tmp_path, clip(count=1))
    assert (tmp_path / "out.y4m").read_bytes() == clip(count=1)
    assert sorted(os.listdir(tmp_path)) == ["in.y4m", "out.y4m", "out.y4m.incomplete"]


def test_a_slow_pipe_loses_no_picture(tmp_path, radio):
    receiver = launch("receive", "--out", tmp_path / "out.y4m", *radio)
    sender = subprocess.Popen([BUILD / "gr_dsc", "send", "-", "--json", *radio], bufsize=0,
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    data = clip(count=12, rate="30:1")
    for start in range(0, len(data), 4000):
        sender.stdin.write(data[start:start + 4000])
        time.sleep(0.1)
    assert json.loads(finish(sender)[0])["video"]["live"] is False
    finish(receiver)
    assert (tmp_path / "out.y4m").read_bytes() == data


def test_an_output_is_untouched_until_a_picture_has_come(tmp_path):
    (tmp_path / "out.y4m").write_text("earlier")
    transfer(tmp_path, clip(count=1)[:-1], status=2)
    assert (tmp_path / "out.y4m").read_text() == "earlier"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.y4m", "out.y4m"]


def test_a_live_source_on_a_poor_channel_drops_whole_pictures(tmp_path):
    video = transfer(tmp_path, clip(count=40, rate="30:1"), "--live", "--snr", 3)["video"]
    assert video["dropped"] > 10 and video["pictures"] + video["dropped"] == 40
    got = (tmp_path / "out.y4m").read_bytes().split(b"\nFRAME\n")[1]
    sent = [shot.tobytes() for shot in SHOTS]
    numbers = [sent.index(got[place:place + len(sent[0])])
               for place in range(0, len(got), len(sent[0]) + 6)]
    assert numbers == sorted(set(numbers)) and len(numbers) == video["pictures"]


@pytest.mark.parametrize("pause, is_camera", [(":", False), ("sleep 0.1", True)])
def test_a_live_pipe_that_keeps_to_the_clock_sets_its_own_pace(pause, is_camera, monkeypatch):
    monkeypatch.setattr(cameras, "STARTED", time.monotonic())
    script = f"echo YUV4MPEG2 W2 H2 F10:1 Cmono; while printf 'FRAME\\nabcd'; do {pause}; done"
    with subprocess.Popen(["sh", "-c", script], stdout=subprocess.PIPE, bufsize=0) as writer:
        try:
            camera = cameras.camera_of("x", y4m.Reader(writer.stdout), True)
            assert camera.capture(0)
            # Only a camera gives another picture at the same time, once that has come.
            if is_camera:
                wait_until(lambda: camera.capture(0))
            else:
                assert not camera.capture(0)
        finally:
            writer.kill()


def test_a_file_in_a_pipe_is_played_at_its_rate_if_it_is_to_be_live():
    reader = reader_of(b"YUV4MPEG2 W1 H1 F2:1 Cmono\nFRAME\naFRAME\nb")
    camera = cameras.camera_of("x", reader, True)
    assert [camera.capture(now) for now in (7, 7.4, 7.5, 8)] == [b"a", None, b"b", b""]


def test_video_goes_from_a_pipe_to_a_pipe(radio):
    receiver = subprocess.Popen([BUILD / "gr_dsc", "receive", "--out", "-", *radio],
                                stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    sender = subprocess.run([BUILD / "gr_dsc", "send", "-", "--json", *radio], capture_output=True,
                            input=clip("420jpeg", 5), timeout=100)
    assert finish(receiver)[0] == clip("420jpeg", 5)
    assert json.loads(sender.stdout)["video"] == {"live": False, "pictures": 5, "dropped": 0,
                                                  "delay": None}


@pytest.mark.slow
def test_ctrl_c_ends_a_live_stream_at_both_ends_and_a_window_shows_it(tmp_path, radio, monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    (tmp_path / "in.y4m").write_bytes(clip("420jpeg", 40, "2:1"))
    receiver = launch("receive", "--out", tmp_path / "out.y4m", "--show", "--json", *radio)
    sender = launch("send", tmp_path / "in.y4m", "--live", "--max-error", 2, "--json", *radio)
    wait_until((tmp_path / "out.y4m").exists)
    time.sleep(0.3)
    sender.send_signal(signal.SIGINT)
    sent, got = (json.loads(finish(end)[0])["video"] for end in (sender, receiver))
    assert 0 < sent["pictures"] == got["pictures"] < 40
    assert (tmp_path / "out.y4m").stat().st_size == len(clip("420jpeg", got["pictures"], "2:1"))


@pytest.mark.slow
def test_the_demonstration_runs_on_two_radios(radio, monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    result = result_of("video-demo", "--radio", radio[1], "--tx-radio", radio[1], "--seconds", 10)
    assert result["pictures"] > 0 and not result["cause"]


@pytest.mark.slow
def test_the_demonstration_films_an_outage(tmp_path):
    result = result_of("video-demo", "--animation", tmp_path / "a.gif")
    assert result["pictures"] > 0 and result["air_symbols"] > 0
    film, alarms = Image.open(tmp_path / "a.gif"), []
    for number in range(film.n_frames):
        film.seek(number)
        pixels = np.asarray(film.convert("RGB"), int)
        alarms.append((abs(pixels - (198, 40, 40)).max(axis=2) < 30).mean() > 0.02)
    assert any(alarms) and not all(alarms)


@pytest.mark.slow
def test_a_little_training_makes_a_whole_table_of_weights(tmp_path):
    assert command("design", "--table", "weights", "--clips", 3, "--out",
                   tmp_path / "w").returncode == 0
    kept = ROOT / "lib/core/sources/picture/trained_weights.inc"
    assert (tmp_path / "w").read_text().count(",") == kept.read_text().count(",")
