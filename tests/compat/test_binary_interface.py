# SPDX-License-Identifier: GPL-3.0-or-later
"""A program that was built against a soname keeps running, and a new scheme breaks no other."""

import re
import subprocess

from gnuradio import dsc
from support import BUILD, ROOT, python

MAJOR = dsc.__version__.partition(".")[0]


def test_no_public_layout_changes_under_one_soname(tmp_path):
    """A new soname takes a new major version, and its own file from tools/public_layouts.py."""
    for library in ("lib/core/libdsc.so", "lib/blocks/libgnuradio-dsc.so"):
        dynamic = subprocess.check_output(["readelf", "-d", BUILD / library], text=True)
        assert re.search(r"soname: \[.*\.so\.(\d+)\]", dynamic)[1] == MAJOR
    today = python(ROOT / "tests/tools/public_layouts.py", home=tmp_path).splitlines()
    promised = (ROOT / f"tests/compat/data/layouts-{MAJOR}.txt").read_text().splitlines()
    assert not {*promised} - {*today}, "these have changed"
    assert not {*today} - {*promised}, "these are new, and should be added to the file"


USES_A_NEW_SCHEME = """
#include "phy/format1/header_fields.h"
#include "harq/link_scheme.h"

int main(void)
{
    dsc_link_scheme added;
    dsc_burst sent = {DSC_FEEDBACK_BURST, .feedback.mode = 3}, heard;
    const dsc_header_word word = dsc_header_pack(&sent);
    if (dsc_link_scheme_from_name("added", &added) != DSC_OK ||
        dsc_header_unpack(&word, 0, &heard) != DSC_HEADER_GOOD || heard.feedback.mode != 3 ||
        heard.feedback.scheme != DSC_DSTTCM_LINK)
        return 1;
    dsc_sender *sender;
    dsc_receiver *receiver;
    sent.feedback.scheme = added;
    return dsc_burst_check(&sent) == DSC_OK ||
           dsc_sender_create(added, 1000, 1, 0, &sender) == DSC_OK ||
           dsc_receiver_create(&(dsc_receiver_settings){added, 1000}, &receiver) == DSC_OK;
}
"""


def test_a_scheme_without_fields_in_air_format_1_leaves_that_format_working(tmp_path):
    table = (ROOT / "lib/core/harq/link_scheme.c").read_text()
    (tmp_path / "table.c").write_text(re.sub(
        r"(static const dsc_harq schemes\[\] = \{.*?)\n\};",
        r'static const dsc_mode_label labels[4];\n'
        r'static const dsc_scheme_fields added = {labels, 4};\n'
        r'\1\n{"added", &added, &dsc_dsttcm_sending, &dsc_dsttcm_receiving, 1000}};',
        table, count=1, flags=re.S))
    (tmp_path / "main.c").write_text(USES_A_NEW_SCHEME)
    subprocess.run(["cc", "-I", ROOT / "include", "-I", ROOT / "lib/core", "main.c", "table.c",
                    BUILD / "lib/core/libdsc_private.a", "-lm", "-pthread"],
                   cwd=tmp_path, check=True)
    subprocess.run([tmp_path / "a.out"], check=True)
