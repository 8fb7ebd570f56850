# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands, grouped by what a user wants, each with an example."""

from types import ModuleType

from . import (bench, ber, calibrate, compare, demo, design, doctor_radio, emulate, exit_chart,
               key, limit, plot, receive, relay_picture, reproduce, rx, send, throughput, transfer,
               tx, video_demo)

GROUPS: dict[str, dict[str, tuple[ModuleType, str]]] = {
    "send a file": {
        "demo": (demo, "--snr 5"),
        "video-demo": (video_demo, "/dev/video0 --snr 10"),
        "send": (send, "new.png --radio uhd:type=b200 --freq 915M --tx-gain 60%"),
        "receive": (receive, "--radio emulator --side old.png --out got.png"),
        "key": (key, '"$(ssh other-computer gr_dsc key)"'),
        "emulate": (emulate, "--snr 10 --channel rayleigh"),
        "transfer": (transfer, "new.png --side old.png --out got.png --snr 10"),
        "tx": (tx, "new.txt --out air.sigmf-meta"),
        "rx": (rx, "air.sigmf-meta --side old.txt --out got.txt"),
    },
    "measure and draw": {
        "ber": (ber, "--mode 1 --crossover 0.1 --snr -1:2:0.5 --out run.csv --plot curve.png"),
        "plot": (plot, "first.json second.csv --out curves.png"),
        "limit": (limit, "--crossover 0.1 --modulation qpsk"),
        "exit": (exit_chart, "--mode 1 --plot chart.png"),
        "reproduce": (reproduce, "--paper dsttcm"),
        "throughput": (throughput, "--crossover 0.1,0.2 --plot modes.png"),
        "compare": (compare, "--channel awgn --plot throughput.png"),
        "relay-picture": (relay_picture, "--out relay.png"),
    },
    "check this machine": {
        "bench": (bench, "--rounds 3"),
        "doctor": (doctor_radio, "--radio uhd:type=b200 --freq 915M --plot heard.png"),
    },
    "remake the project's tables": {
        "calibrate": (calibrate, "--out thresholds.json"),
        "design": (design, "--out designs.inc"),
    },
}
COMMANDS = {name: module for group in GROUPS.values() for name, (module, _) in group.items()}
EXAMPLES = {name: f"gr_dsc {name} {words}" for group in GROUPS.values()
            for name, (_, words) in group.items()}
