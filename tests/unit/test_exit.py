# SPDX-License-Identifier: GPL-3.0-or-later
"""EXIT charts, against simulation and against capacity."""

import numpy as np
import pytest
from gnuradio import dsc
from scipy.integrate import trapezoid
from support import command, result_of


@pytest.mark.parametrize("scheme, settings", [
    ("dsttcm", {"mode": 1}), ("dsttcm", {"mode": 2}), ("dsttcm", {"second_gain": 0}),
    ("incremental", {}), ("utcm", {}), ("relay", {"location": "A", "stay": 0.8}),
    ("ra", {"iterations": 50}),
])
@pytest.mark.slow
def test_the_threshold_is_within_0_3_db_of_simulation(scheme, settings):
    settings = {**settings, "frame_bits": 60_000}
    threshold = dsc.exit_threshold(scheme, **settings)["threshold_db"]
    below, above = dsc.error_rates([threshold - 0.3, threshold + 0.3], scheme, frames=3,
                                   rescue=False, **settings)["ber"]
    assert below > 1e-3 > above


def test_the_area_under_an_accumulators_curve_is_the_capacity():
    """Exact on an erasure channel, and nearly so on others."""
    curves = dsc.exit_chart(-3, "relay", location="none", frame_bits=30_000)["curves"]
    prior, inner = (curves[name][0, 0] for name in ("prior", "inner"))
    assert trapezoid(inner, prior) == pytest.approx(dsc.capacity(-3, "bpsk", "awgn"), abs=0.03)


@pytest.mark.parametrize("snr_db, decodes", [(-2, False), (1.5, True)])
def test_the_trajectory_follows_the_curve(snr_db, decodes):
    chart = dsc.exit_chart(snr_db)
    curve, steps = chart["curves"], chart["trajectory"]
    assert steps["inner"][0] == pytest.approx(
        np.interp(steps["prior"][0], curve["prior"][0, 0], curve["inner"][0, 0]), abs=0.03)
    assert (steps["posterior"][0, -1] > 0.999) == decodes


@pytest.mark.parametrize("options, streams, symbol_bits", [
    ("--mode 2", 1, 2), ("--scheme relay --iterations 20", 2, 1)])
def test_the_command_draws_the_chart(tmp_path, options, streams, symbol_bits):
    found = result_of("exit", *options.split(), "--frame-bits", 6000, "--plot", tmp_path / "a.svg")
    assert (len(found["curves"]["inner"]), found["symbol_bits"]) == (streams, symbol_bits)
    assert found["limit_db"] < found["tunnel_db"] <= found["threshold_db"] < found["snr_db"]
    assert "Measured trajectory" in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize("options, cause", [("--scheme uncoded", "no iterations"),
                                            ("--channel doppler", "memory")])
def test_what_has_no_chart_is_refused(options, cause):
    finished = command("exit", *options.split())
    assert finished.returncode == 2 and cause in finished.stderr
