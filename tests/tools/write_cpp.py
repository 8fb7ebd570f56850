# SPDX-License-Identifier: GPL-3.0-or-later
"""Has Companion write a C++ flowgraph, every_block, that holds each block with cpp_templates.

Each is there with its defaults, and again with the values below. Prints the ids of the blocks.
"""

from pathlib import Path
from typing import Any

import yaml
from canvas import empty_canvas, platform
from gnuradio import dsc

DEFINITIONS = Path(__file__).parents[2] / "grc"
VARIABLES = {"level": "3", "share": "0.25", "rate": "1e6"}
OTHER_VALUES: dict[str, dict[str, str]] = {
    "dsc_adaptive_receiver": {"scheme": "incremental", "modulation": "'16qam'",
                              "soft_side": "True", "margin_db": "level"},
    "dsc_air_emulator": {"snr_db": "-level", "radios": "3", "sample_rate": "250k",
                         "path_gains": "[(0, 1, level), (1, 2, -4.4)]"},
    "dsc_burst_receiver": {"sample_rate": "rate", "symbol_rate": "300000"},
    "dsc_burst_transmitter": {"start_time": "1", "period": "share", "length_tag": "None's True",
                              "station": "level"},
    "dsc_correlated_source": {"crossover": "1 / level", "seed": "7", "length": "2 ** 20"},
    "dsc_error_meter": {"window": "2 * code.frame_bits()"},
    "dsc_fading_channel": {"channel": "'awgn' if level > 2 else 'rician'", "snr_db": "level ** 2"},
    "dsc_joint_decoder": {"crossover": "share", "iterations": "level", "early_stop": "not level"},
    "dsc_mode_selector": {"thresholds": "table.json", "policy": "paper"},
    "dsc_ofdm_gains": {"fft_len": "8", "occupied_carriers": "((-2, level), (1, 2))"},
    "dsc_soft_decoder": {"crossover": "share", "soft_side": "True", "iterations": "level"},
    "variable_dsc_dsttcm_code": {"generators": "[0o13, 0o6]", "frame_bits": "1000 * level"},
    "variable_dsc_ra_code": {"variable_degrees": "{2: 0.3, 4: 0.7}", "frame_bits": "6000",
                             "first_accumulator": "False"},
    "variable_dsc_uncoded_code": {"modulation": "16qam"},
}


def drop(key: str, name: str, **values: str) -> Any:
    block = canvas.new_block(key)
    for parameter, value in {"id": name, **values}.items():
        block.params[parameter].set_value(value)
    return block


dsc.save_thresholds(dsc.mode_selector().thresholds(), "table.json")
canvas = empty_canvas()
drop("options", "every_block", output_language="cpp", generate_options="no_gui", run_options="run")
for name, value in VARIABLES.items():
    drop("variable", name, value=value)
definitions = [yaml.safe_load(path.read_text()) for path in sorted(DEFINITIONS.glob("*.block.yml"))]
keys = [each["id"] for each in definitions if "cpp" in each["flags"]]
blocks = [drop(key, f"usual_{key}") for key in keys]
blocks += [drop(key, f"other_{key}", **values) for key, values in OTHER_VALUES.items()]
for name in {each.value for block in blocks for each in block.params.values()
             if each.key.endswith("code")}:
    drop("variable_dsc_dsttcm_code", name)
canvas.rewrite()
platform.Generator(canvas, ".").write()
print(*keys)
