# SPDX-License-Identifier: GPL-3.0-or-later
"""Several senders and one receiver, through the commands."""

import json
from pathlib import Path

import numpy as np
import pytest
import soundfile
from PIL import Image
from scipy.ndimage import gaussian_filter
from support import command, finish, launch, noisy_copies, result_of

QUICK = ("--out", "inbox", "--no-compare")


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def have_arrived(files):
    return all(Path("inbox", path).read_bytes() == Path(path).read_bytes() for path in files)


def test_the_best_channel_carries_the_most_and_the_figure_is_drawn():
    files = noisy_copies(Path(), 3, 20_000, 0.02)
    sent = result_of("transfer", *files, "--snr", "6,16,11", "--out", "inbox", "--plot", "a.svg")
    assert have_arrived(files) and sent["missing"] == [] and sent["saving"] > 0.4
    last, first, second = (each["model_bits"] / 160_000 for each in sent["senders"])
    crossover = 2 * 0.02 * 0.98
    assert first == 1 and last < second
    assert second == pytest.approx(-sum(p * np.log2(p) for p in (crossover, 1 - crossover)), 0.05)
    assert 0 <= sent["air_symbols"] - sum(each["air_symbols"] for each in sent["senders"]) < 9000
    assert sent["senders"][0]["air_symbols"] < 0.4 * sent["senders"][0]["alone_symbols"]
    assert "Slepian-Wolf region" in Path("a.svg").read_text()


def test_airtime_can_be_evened_out():
    files = noisy_copies(Path(), 2, 100_000, 0.02)
    sent = result_of("transfer", *files, "--snr", 15, "--even-airtime", *QUICK)
    shares = [each["air_symbols"] for each in sent["senders"]]
    assert have_arrived(files) and max(shares) < 1.25 * min(shares)


def test_a_second_dsttcm_sender_is_helped_by_the_first():
    files = noisy_copies(Path(), 2, 30_000, 0.02)
    first, second = result_of("transfer", *files, "--snr", "6,5", "--scheme", "dsttcm",
                              *QUICK)["senders"]
    assert have_arrived(files) and second["air_symbols"] < 0.7 * first["air_symbols"]


def test_senders_far_away_are_not_starved_by_the_polling_list():
    files = noisy_copies(Path(), 2, 2000, 0.02)
    assert result_of("transfer", *files, "--snr", 15, "--latency", 0.15, "--rate", "100k",
                     *QUICK)["succeeded"]


@pytest.mark.parametrize("subtype", ["PCM_16", "PCM_24"])
def test_a_delayed_and_weaker_microphone_is_helped_by_its_neighbour(subtype):
    random = np.random.default_rng(0)
    sound = random.normal(0, 0.1, 12_000)
    soundfile.write("a.wav", sound[:11_000], 8000, subtype)
    soundfile.write("b.wav", random.normal(-0.5 * sound[123:], 2e-4), 8000, subtype)
    first, second = result_of("transfer", "a.wav", "b.wav", "--snr", "20,15", *QUICK)["senders"]
    assert have_arrived(["a.wav", "b.wav"])
    assert second["model_bits"] / 11_877 < first["model_bits"] / 11_000 - 6


def test_a_picture_is_helped_by_the_neighbour_that_is_most_like_it():
    for name, seed in zip("abc", (1, 2, 2)):
        random = np.random.default_rng(seed)
        field = gaussian_filter(random.normal(size=(200, 300)), 3)
        picture = random.normal(128 + 45 * field / field.std(), 2)
        Image.fromarray(np.clip(picture, 0, 255).astype(np.uint8)).save(f"{name}.pgm")
    _, second, third = result_of("transfer", "a.pgm", "b.pgm", "c.pgm", "--snr", "20,16,12",
                                 *QUICK)["senders"]
    assert third["model_bits"] < 0.3 * second["model_bits"]


def test_files_of_every_kind_may_be_mixed():
    random = np.random.default_rng(0)
    picture = random.integers(0, 256, (150, 200), np.uint8)
    Image.fromarray(picture).save("a.pgm")
    Image.fromarray(picture ^ 1).save("b.pgm")
    np.save("c.npy", random.normal(size=(300, 2)))
    Path("d.csv").write_text("".join(f"{row},{random.integers(99)}\n" for row in range(900)))
    Path("e.txt").write_text("the same " * 999)
    Path("f").touch()
    files = sorted(Path().iterdir())
    senders = result_of("transfer", *files, "--snr", "20,15,15,15,15,15", *QUICK)["senders"]
    assert have_arrived(files) and senders[1]["model_bits"] < 0.6 * 8 * picture.size


@pytest.mark.parametrize("words, cause", [
    ("1.bin other/1.bin --snr 5", "two senders have a file named 1.bin"),
    ("1.bin 2.bin --snr 1,2,3", "one for each file"), ("1.bin --snr 5 --plot a.png", "several"),
    ("1.bin 2.bin --snr 5 --plot a.txt", ".png"),
    ("1.bin 2.bin --snr 5 --save-thresholds t", "for one file"),
    ("1.bin " * 17 + "--snr 5", "up to 16"), ("1.bin 2.bin --snr 5 --out .", "overwrite"),
    ("1.bin 2.bin --snr 5 --out /dev/null", "need a folder")])
def test_mistakes_are_named_at_once(words, cause):
    noisy_copies(Path(), 2, 100, 0)
    finished = command("transfer", "--out", "inbox", *words.split())
    assert finished.returncode == 2 and cause in finished.stderr


def test_over_the_emulator_the_missing_are_named_and_a_second_address_is_refused():
    files = noisy_copies(Path(), 3, 5000, 0.02)
    radio = ("--radio", "emulator:./air")
    started = [launch("emulate", "--snr", 15, "--rate", "100k", "--listen", "./air")]
    try:
        started += [launch("send", path, "--address", address, *radio)
                    for path, address in zip(files, (1, 3, 3))]
        started.append(launch("receive", "--senders", 3, "--out", "inbox", "--timeout", 8, "--json",
                              *radio))
        printed, complaints = finish(started[-1], 1)
        finish(started[1])
        twins = sorted((each.wait(60), each.stderr.read()) for each in started[2:4])
    finally:
        for process in started:
            process.kill()
            process.communicate()
    received = json.loads(printed)
    assert received["missing"] == [2] and "sender 2 is missing" in complaints
    assert have_arrived([files[0], received["senders"][2]["name"]])
    assert [status for status, _ in twins] == [0, 1] and "the same address" in twins[1][1]
    assert "two senders have the address 3" in complaints
