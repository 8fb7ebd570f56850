# SPDX-License-Identifier: GPL-3.0-or-later
"""The fastest DSTTCM mode that the SNR allows, with a few dB to spare."""

NEEDED_DB = {2: 8, 3: 12, 4: 16}


def choose(report: dict[str, float]) -> dict[str, int] | None:
    helped = report["crossover"] < 0.12  # then parity alone will do, at 2 dB less
    fitting = [mode for mode, db in NEEDED_DB.items() if report["snr_db"] + 2 * helped >= db]
    return {"mode": max(fitting, default=1), "punctured": helped}
