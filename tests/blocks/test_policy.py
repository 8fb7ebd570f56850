# SPDX-License-Identifier: GPL-3.0-or-later
"""One policy between `report` and `mode`, on the adaptive blocks and on the link."""

from pathlib import Path
from typing import Any

import pmt
import pytest
from gnuradio import blocks, dsc, gr
from support import ROOT, correlated_bits, result_of, source_of

LADDER = ROOT / "examples/policy/ladder.py"
FRAMES = 60
on_both = pytest.mark.parametrize("on_the_link", [False, True], ids=["adaptive", "link"])


def modes_sent(chooser: Any, on_the_link: bool) -> list[tuple[int, bool]]:
    """Of each transmission, at 8 dB. Left alone, the selector takes punctured mode 3."""
    bits, side = correlated_bits(FRAMES * 12000, 0.08)
    graph, sink, reports = gr.top_block(), blocks.vector_sink_b(), blocks.message_debug()
    if on_the_link:
        air, sender = dsc.air_emulator(snr_db=8), dsc.link_sender(scheme="dsttcm")
        receiver = steered = dsc.link_receiver(policy="first-try")
        graph.connect((air, 0), sender, (air, 0))
        graph.connect((air, 1), receiver, (air, 1))
        graph.connect(source_of(bits), (sender, 1))
        graph.connect((receiver, 1), sink)
    else:
        steered, receiver = dsc.adaptive_transmitter(), dsc.adaptive_receiver(policy="first-try")
        graph.connect(source_of(bits), steered, dsc.fading_channel("awgn", 8), receiver, sink)
        graph.msg_connect(receiver, "feedback", steered, "feedback")
    graph.connect(source_of(side), (receiver, 1))
    graph.msg_connect(receiver, "report", chooser, "report")
    graph.msg_connect(chooser, "mode", steered, "mode")
    graph.msg_connect(receiver, "report", reports, "store")
    graph.run()
    assert sink.data() == bits.tolist()
    told = [pmt.to_python(reports.get_message(i)) for i in range(reports.num_messages())]
    return [(each["mode"], each["punctured"]) for each in told]


@on_both
def test_the_example_of_ten_lines_sets_the_modes(on_the_link: bool) -> None:
    assert len(LADDER.read_text().splitlines()) <= 10
    assert modes_sent(dsc.policy(LADDER), on_the_link)[-20:] == [(2, True)] * 20


def test_throughput_takes_the_same_file() -> None:
    point, = result_of("throughput", "--modem", "--scheme", "dsttcm", "--channel", "awgn", "--snr",
                       8, "--rho", 0.84, "--frames", 40, "--policy", LADDER)["points"]
    assert 1.3 < point["throughput"] < 2


@on_both
def test_a_policy_that_fails_is_named_and_the_selector_takes_over(
        on_the_link: bool, capfd: pytest.CaptureFixture[str]) -> None:
    def choose(report: dict[str, Any]) -> dict[str, Any]:
        return {"mode": 2, "punctured": False} if report["design"] or (
            report["mode"] != 2) else report["absent"]

    block = dsc.policy(choose)
    modes = modes_sent(block, on_the_link)
    # The link keeps to the paper's modes, and the adaptive blocks go back to increments.
    assert (2, False) in modes
    assert all(mode >= 3 and punctured == on_the_link for mode, punctured in modes[-5:])
    assert "the policy choose raised KeyError at line" in block.error
    assert capfd.readouterr().out.count(block.error) == 1


def test_a_file_that_is_no_policy_is_refused(tmp_path: Path) -> None:
    (tmp_path / "empty.py").touch()
    with pytest.raises(ValueError, match="must define choose"):
        dsc.policy(str(tmp_path / "empty.py"))


def test_the_selector_block_steers_the_link() -> None:
    cautious = dsc.mode_selector(policy="first-try", margin_db=4)
    assert modes_sent(cautious, on_the_link=True)[-20:] == [(2, True)] * 20
    assert cautious.counters() == {"malformed": 0}
