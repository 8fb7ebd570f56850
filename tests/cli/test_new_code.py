# SPDX-License-Identifier: GPL-3.0-or-later
"""Adds a code as the manual says: one folder, and one line in a table."""

import os
import shutil
import subprocess

import pytest
from support import ROOT, arrived, python, result_of

USES_IT = """
import numpy as np, pickle
from gnuradio import blocks, dsc, gr

code = pickle.loads(pickle.dumps(dsc.mine_code(1000, rounds=3)))
bits = np.random.default_rng(0).integers(0, 2, 5000)
decoded, _ = dsc.decode(code, dsc.encode(code, bits))
assert code.scheme() == "mine" and (decoded == bits).all()

graph, sink = gr.top_block(), blocks.vector_sink_b()
sender = dsc.adaptive_transmitter(1000, scheme="mine")
receiver = dsc.adaptive_receiver(1000, scheme="mine")
graph.connect(blocks.vector_source_b(bits.tolist()), sender, dsc.fading_channel("awgn", 4),
              receiver, sink)
graph.connect(blocks.vector_source_b([]), (receiver, 1))
graph.msg_connect(receiver, "feedback", sender, "feedback")
graph.run()
assert sink.data() == bits.tolist() and sender.counters()["retransmissions"] > 0
"""


def build_with_a_new_code(tree):
    for name in ("cmake", "include", "lib", "tools"):
        shutil.copytree(ROOT / name, tree / name)
    shutil.copy(ROOT / "CMakeLists.txt", tree)
    codes = tree / "lib/core/codes"
    text = (codes / "uncoded/uncoded.c").read_text().replace("uncoded", "mine")
    text = text.replace('{{"modulation", "bpsk", 0}}', '{{"rounds", NULL, 1}}')
    text = text.replace("options[0].text", 'options[0].number == 3 ? "qpsk" : "bpsk"')
    (codes / "mine").mkdir()
    (codes / "mine/mine.c").write_text(text)
    with open(codes / "table.inc", "a") as table:
        table.write('DSC_CODE("mine", dsc_mine_maker)\n')
    for step in (["-S", tree, "-B", tree / "build", "-G", "Ninja", "-DDSC_GNURADIO=OFF"],
                 ["--build", tree / "build"]):
        subprocess.run(["cmake", *step], check=True, capture_output=True)
    return tree / "build/lib/core"


@pytest.mark.slow
def test_python_the_commands_and_both_links_learn_of_it(pair, monkeypatch):
    library = build_with_a_new_code(pair / "tree")
    monkeypatch.setenv("LD_LIBRARY_PATH", f"{library}:{os.environ.get('LD_LIBRARY_PATH', '')}")
    python("-c", USES_IT, home=pair)

    def error_rate(*more):
        return result_of(*"ber --scheme mine --channel awgn --snr 3 --frames 20".split(),
                         *more)["points"][0]["ber"]

    # Q(sqrt(2 Es/N0)) for BPSK, and Q(sqrt(Es/N0)) for QPSK.
    assert error_rate() == pytest.approx(0.0229, rel=0.05)
    assert error_rate("--rounds", 3) == pytest.approx(0.0789, rel=0.05)
    sent = result_of(*"transfer source --side side --out out --scheme mine --snr 5".split())
    assert sent["scheme"] == "mine" and sent["retransmissions"] > 0 and arrived(pair)
