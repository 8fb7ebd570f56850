# SPDX-License-Identifier: GPL-3.0-or-later
"""The examples and block definitions, compiled by grcc and run."""

import ast
import re
from pathlib import Path

import pytest
import yaml
from gnuradio import dsc
from support import ROOT, arrived, compile_example, python


def run_qt_example(name, folder, action, result, seconds=3):
    printed = python(ROOT / "tests/tools/run_qt_example.py", compile_example(name, folder),
                     seconds, "window.png", action, result, home=folder)
    return ast.literal_eval(printed.splitlines()[-1])


CANVASES = sorted((ROOT / "examples").rglob("*.grc"))
# Those that need a radio are in test_usrp.py and test_soapy.py.
EXAMPLES = {path.stem for path in CANVASES if not path.stem.startswith(("usrp", "soapy"))}
POLICIES = ["policy_on_the_link", "policy_on_the_adaptive_blocks"]


@pytest.mark.parametrize("name", sorted(EXAMPLES - {"picture_link", "dsttcm_demo",
                                                    "channel_emulator", "tutorial",
                                                    "live_video", "sensor_network",
                                                    "live_relay", "live_two_senders",
                                                    "tutorial_link", "packets", *POLICIES}))
def test_the_loopback_examples(name, tmp_path):
    printed = python(compile_example(name, tmp_path), home=tmp_path)
    assert printed.splitlines()[-1] == "0 errors in 1200000 bits"


@pytest.mark.parametrize("path", CANVASES, ids=lambda path: path.stem)
def test_each_canvas_fits_a_screen_reads_left_to_right_and_has_a_comment(path):
    canvas = yaml.safe_load(path.read_text())
    place = {block["name"]: block["states"]["coordinate"] for block in canvas["blocks"]}
    assert all(x < 1460 and y < 720 for x, y in place.values())
    assert all(place[source][0] < place[sink][0] for source, _, sink, _ in canvas["connections"])
    assert any("comment" in block["parameters"] for block in [canvas["options"], *canvas["blocks"]])


def test_the_sensor_network_spends_least_on_its_later_senders(tmp_path):
    printed = python(compile_example("sensor_network", tmp_path), home=tmp_path)
    symbols = sorted(int(line.split()[2].replace(",", "")) for line in printed.splitlines()[-3:])
    assert symbols[1] < 0.7 * symbols[2]


def test_the_tutorials_own_source_crosses_the_emulator(pair: Path) -> None:
    printed = python(compile_example("tutorial_link", pair), "--file", "source", "--side", "side",
                     "--out", "out", home=pair)
    bits, symbols = map(int, re.findall(r"\d+", printed.splitlines()[-1]))
    # Without side information no code could pass 3.46 bits a symbol.
    assert arrived(pair) and bits == 120_800 and bits / symbols > 3.5


def test_the_packets_example_uses_its_side_pdus(tmp_path: Path) -> None:
    printed = python(compile_example("packets", tmp_path), home=tmp_path)
    packets, symbols = map(int, re.findall(r"\d+", printed.splitlines()[-1]))
    assert packets == 500 and 800 * packets / symbols > 3.5


@pytest.mark.parametrize("name", POLICIES)
@pytest.mark.slow
def test_the_policy_examples(name: str, tmp_path: Path) -> None:
    *_, modes, errors = python(compile_example(name, tmp_path), "--file",
                               ROOT / "examples/policy/ladder.py", home=tmp_path).splitlines()
    assert modes.endswith(" 2" * 20) and errors == "0 errors in 1200000 bits"


def test_the_picture_example(tmp_path):
    printed = python(compile_example("picture_link", tmp_path), home=tmp_path)
    assert printed.splitlines()[-1].startswith("exact: True")


@pytest.mark.slow
def test_the_qt_demonstration_follows_its_sliders(tmp_path):
    bits, errors = run_qt_example(
        "dsttcm_demo", tmp_path,
        "graph.set_snr_db(-5); graph.set_correlation(0.2); graph.set_fading('rician')",
        "graph.meter.bits(), graph.meter.errors()")
    assert errors > 0.05 * bits > 0


@pytest.mark.slow
def test_the_tutorials_link_fails_when_the_side_information_does(tmp_path):
    bits, errors = run_qt_example("tutorial", tmp_path, "graph.set_crossover(0.3)",
                                  "graph.meter.bits(), graph.meter.errors()")
    assert errors > 0.02 * bits > 0


def test_the_channel_emulator_follows_its_sliders_and_fits_a_small_screen(tmp_path):
    (helped, alone), symbols, saving, width, height = run_qt_example(
        "channel_emulator", tmp_path, "graph.set_snr_db(7.5); graph.set_correlation(0.95)",
        "[sink.frames[-1] for sink in graph.display._sinks[1:]], "
        "len(graph.display._listener.symbols), graph.top_grid_layout.itemAtPosition(0, 0)"
        ".widget().saving(), "
        "graph.top_widget.minimumSizeHint().width(), graph.top_widget.minimumSizeHint().height()",
        seconds=6)
    assert helped["mode"] > alone["mode"] and symbols > 100 and saving > 0.2
    assert helped["crossover"] < 0.04 and alone["crossover"] > 0.45
    assert width < 1280 and height < 700


@pytest.mark.slow
def test_live_video_follows_its_sliders_and_fits_a_small_screen(tmp_path):
    pictures, snr_db, width, height = run_qt_example(
        "live_video", tmp_path, "graph.set_snr_db(24)",
        "[*map(graph.receiver.progress().get, ['pictures', 'snr_db']), "
        "graph.top_widget.minimumSizeHint().width(), graph.top_widget.minimumSizeHint().height()]",
        seconds=10)
    assert pictures > 0 and snr_db > 18
    assert width < 1280 and height < 700


# The repeat-accumulate code's nodes of degree 2 leave a few wrong bits in some frames.
@pytest.mark.parametrize("name, joint, floor", [
    ("live_relay", ["meter"], 0), ("live_two_senders", ["meter", "second_meter"], 3e-4)])
def test_stations_in_time_slots_decode_jointly_what_fails_alone(
        name: str, joint: list[str], floor: float, tmp_path: Path) -> None:
    meters = "(" + "".join(f"graph.{meter}, " for meter in ["alone_meter", *joint]) + ")"
    wait = f"import time\nwhile min(each.bits() for each in {meters}) < 90_000: time.sleep(0.05)"
    alone, *jointly = run_qt_example(name, tmp_path, wait, f"[each.ber() for each in {meters}]",
                                     seconds=0.2)
    assert alone > 0.1 and max(jointly) <= floor


@pytest.mark.parametrize("name", [name for name in dsc.__all__ if name.endswith("_code") or
                                  hasattr(getattr(dsc, name), "to_basic_block") or
                                  name.startswith(("file_", "video_", "air_", "link_", "modem_"))])
def test_each_block_has_a_documented_definition(name):
    definition = yaml.safe_load((ROOT / f"grc/dsc_{name}.block.yml").read_text())
    assert f"dsc.{name}(" in str(definition["templates"])
    assert definition["documentation"]
    assert definition["category"].startswith("[Distributed Coding]/")


def test_the_link_is_first_in_companions_tree() -> None:
    category = {path.name: yaml.safe_load(path.read_text())["category"]
                for path in (ROOT / "grc").glob("*.block.yml")}
    assert {category[f"dsc_link_{end}.block.yml"] for end in ("sender", "receiver")} == {
        min(category.values())}


def test_every_block_is_made_with_its_defaults(tmp_path):
    made = python(ROOT / "tests/tools/try_blocks.py", home=tmp_path).split()
    assert len(made) == len(list((ROOT / "grc").glob("*.block.yml"))) > 20


@pytest.mark.slow
def test_the_canvas_marks_just_the_values_that_a_block_refuses(tmp_path):
    assert python(ROOT / "tests/tools/try_blocks.py", "odd", home=tmp_path, timeout=400) == ""


@pytest.mark.parametrize("make", [dsc.transmitter, dsc.joint_decoder,
                                  lambda code: dsc.encode(code, [0])])
def test_what_is_no_code_is_named(make):
    with pytest.raises(TypeError, match="a code is needed, not a value of type int"):
        make(1)
