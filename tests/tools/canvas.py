# SPDX-License-Identifier: GPL-3.0-or-later
"""Companion without its window."""

import logging
from inspect import signature
from typing import Any

from gnuradio import gr
from gnuradio.grc.core.Config import Config
from gnuradio.grc.core.platform import Platform

# Later releases of Companion need it.
PREFIX = {"install_prefix": gr.prefix()} if "install_prefix" in signature(Config).parameters else {}

logging.disable()
platform = Platform(version=gr.version(), prefs=gr.prefs(), **PREFIX,
                    version_parts=(gr.major_version(), gr.api_version(), gr.minor_version()))
platform.build_library()


def empty_canvas() -> Any:
    canvas = platform.make_flow_graph()
    canvas.import_data(platform.parse_flow_graph(""))
    return canvas
