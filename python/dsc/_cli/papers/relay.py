# SPDX-License-Identifier: GPL-3.0-or-later
"""Zhou, Cheng, Anwar and Matsumoto's paper. Its SNRs are the direct link's, on AWGN."""

from collections.abc import Iterator

from ..._workbench.exit_chart import exit_chart
from ..._workbench.exit_drawing import draw_chart
from .lab import Lab, Table, draw_panel, gain

TITLE = ("Distributed joint source-channel coding for relay systems exploiting source-relay "
         "correlation and source memory")

STAYS = (0.5, 0.7, 0.8, 0.9)
PRINTED_RELAY_GAINS = {"A": 0.6, "B": 5.4, "C": 2.6}
# For each stay above 0.5.
PRINTED_MEMORY_GAINS = {"none": (0.55, 1.5, 3.6), "A": (0.3, 1.2, 2.2), "B": (0.45, 1.4, 3.05),
                        "C": (0.45, 0.9, 2.6)}


def tables(lab: Lab) -> Iterator[Table]:
    curves = {(location, stay): lab.curve("relay", ("ber", 1e-4), (-12.5, 0), lab.effort(10, 100),
                                          location=location, stay=stay)
              for location in PRINTED_MEMORY_GAINS for stay in STAYS}
    found = {key: curve.threshold_db for key, curve in curves.items()}
    yield Table("Fig. 9: what the relay gains (dB) at a BER of 1e-4",
                ["Location", "Printed", "Ours", "Our SNR", "Cut-set limit"],
                [[location, printed, gain(found["none", 0.5], found[location, 0.5]),
                  found[location, 0.5], curves[location, 0.5].limit_db]
                 for location, printed in PRINTED_RELAY_GAINS.items()])
    yield Table("Tables 1 and 2: what the source's memory gains (dB)",
                ["Relay", "Stay", "Printed", "Ours", "Our SNR", "Cut-set limit"],
                [["no relay" if location == "none" else location, stay, printed,
                  gain(found[location, 0.5], found[location, stay]), found[location, stay],
                  curves[location, stay].limit_db]
                 for location, row in PRINTED_MEMORY_GAINS.items()
                 for stay, printed in zip(STAYS[1:], row)])

    with lab.figure("relay-curves", 14, 10) as figure:
        grid = figure.add_gridspec(2, 3)
        chart = exit_chart(-3.5, "relay", location="A", stay=0.8)
        for stream, name in enumerate(("source", "relay")):
            draw_chart(figure, grid[stream], chart, stream).set_title(
                f"Fig. 8: the {name}'s decoder at A, stay 0.8, −3.5 dB", fontsize=10)
        for place, location in enumerate(PRINTED_MEMORY_GAINS, 2):
            title = "Fig. 10: no relay" if location == "none" else f"Figs. 9 and 11: at {location}"
            draw_panel(figure.add_subplot(grid[place]), title,
                       {f"Stay {stay:g}": curves[location, stay] for stay in STAYS})
