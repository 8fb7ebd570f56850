# SPDX-License-Identifier: GPL-3.0-or-later
"""Drops each of the module's blocks on a canvas, and runs the code that Companion writes for it.

Prints each block's id. With `odd`, it tries odd values of each parameter instead, and prints those
on which the canvas and the block disagree.
"""

import os
import sys
import types

os.environ["QT_QPA_PLATFORM"] = "offscreen"

from canvas import empty_canvas, platform  # noqa: E402
from PyQt5 import Qt  # noqa: E402

# A policy's file is run, and any will do for a sender.
NEEDED_FILES = {"file": os.path.join(os.path.dirname(__file__), "../../examples/policy/ladder.py"),
                "out": "out"}
ODD_VALUES = ["-1000", "-1", "0", "1", "3", "9", "2000000"]
EXCEPTIONS = {("radios", "2000000"),  # Companion would draw a port for each
              ("code", "0"),  # a hierarchical block's parameter, until it is given
              ("sps", "9")}  # needless, so marked, though some blocks take it

application = Qt.QApplication([])


def dropped(key, **values):
    """The block, and the names of the codes that it refers to."""
    canvas = empty_canvas()
    block = canvas.new_block(key)
    code_names = [each.value for each in block.params.values() if each.key.endswith("code")]
    for name in code_names:
        canvas.new_block("variable_dsc_dsttcm_code").params["id"].set_value(name)
    for name, value in {"id": "made", **NEEDED_FILES, **values}.items():
        if name in block.params:
            block.params[name].set_value(value)
    canvas.rewrite()
    block.validate()
    return block, code_names


def marks(block):
    """But for those on its ports, which are not connected."""
    return [message for part in (block, *block.params.values()) for message in part._error_messages
            if "Qt" not in message]


def make(block, code_names):
    names = {"self": types.SimpleNamespace(top_layout=Qt.QVBoxLayout())}
    exec(block.templates.render("imports"), names)
    names.update({name: names["dsc"].dsttcm_code() for name in code_names})
    exec(block.templates.render("var_make") or f"self.made = {block.templates.render('make')}",
         names)


def try_odd_values(key):
    for name, parameter in dropped(key)[0].params.items():
        if parameter.category != "General" or parameter.dtype not in ("int", "real", "raw"):
            continue
        for value in ODD_VALUES:
            if (name.rpartition("_")[2], value) in EXCEPTIONS:
                continue
            block, code_names = dropped(key, **{name: value})
            try:
                make(block, code_names)
                refusal = None
            except Exception as error:
                refusal = str(error)[:100]
            if bool(refusal) != bool(marks(block)):
                print(key, name, value, refusal or marks(block))


for key in sorted(key for key in platform.blocks if "dsc_" in key):
    if sys.argv[1:] == ["odd"]:
        try_odd_values(key)
    else:
        block, code_names = dropped(key)
        assert not marks(block), (key, marks(block))
        make(block, code_names)
        print(key)
