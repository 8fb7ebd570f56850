# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the C core's Boost.Test suites, one for each file."""

import subprocess

import pytest
from support import BUILD, ROOT

SUITES = sorted(path.stem for path in (ROOT / "tests/unit").glob("*.cc") if path.stem != "main")


def run(*filters):
    finished = subprocess.run([BUILD / "tests/core_tests", *(f"--run_test={f}" for f in filters)],
                              capture_output=True, text=True)
    assert finished.returncode == 0, finished.stdout[:5000] + finished.stderr[:5000]


@pytest.mark.parametrize("suite", SUITES)
def test_suite(suite):
    run(suite, "!@slow")


@pytest.mark.slow
def test_the_slow_cases_of_every_suite():
    run("@slow")
