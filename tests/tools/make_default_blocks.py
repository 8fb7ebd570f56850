# SPDX-License-Identifier: GPL-3.0-or-later
"""Drops each of the module's blocks on a canvas, and runs the code that Companion writes for it."""

import os
import types

os.environ["QT_QPA_PLATFORM"] = "offscreen"

from gnuradio import gr  # noqa: E402
from gnuradio.grc.core.platform import Platform  # noqa: E402
from PyQt5 import Qt  # noqa: E402

NEEDED_FILES = {"file": __file__, "out": "out"}

application = Qt.QApplication([])
platform = Platform(version=gr.version(), prefs=gr.prefs())
platform.build_library()

for key in sorted(key for key in platform.blocks if "dsc_" in key):
    canvas = platform.make_flow_graph()
    canvas.import_data(platform.parse_flow_graph(""))
    block = canvas.new_block(key)
    block.params["id"].set_value("made")
    for each in block.params.values():
        if each.key in NEEDED_FILES:
            each.set_value(NEEDED_FILES[each.key])
    names = {"self": types.SimpleNamespace(top_layout=Qt.QVBoxLayout())}
    code_names = [each.value for each in block.params.values() if each.key.endswith("code")]
    for name in code_names:
        canvas.new_block("variable_dsc_dsttcm_code").params["id"].set_value(name)
    canvas.rewrite()
    block.validate()
    errors = [message for each in block.params.values() for message in each.get_error_messages()]
    assert not errors, (key, errors)

    exec(block.templates.render("imports"), names)
    names.update({name: names["dsc"].dsttcm_code() for name in code_names})
    exec(block.templates.render("var_make") or f"self.made = {block.templates.render('make')}",
         names)
    print(key)
