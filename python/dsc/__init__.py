# SPDX-License-Identifier: GPL-3.0-or-later
"""Distributed joint source-channel coding: the sender spends only what the receiver lacks."""

from ._native import (
    __version__,
    adaptive_receiver,
    adaptive_transmitter,
    air_emulator,
    burst_receiver,
    burst_transmitter,
    code,
    correlated_source,
    dsttcm_code,
    encoder,
    error_meter,
    fading_channel,
    feedback_channel,
    feedback_transmitter,
    incremental_code,
    joint_decoder,
    link_receiver,
    link_sender,
    mode_selector,
    ofdm_gains,
    pair_decoder,
    plane_splitter,
    punctured_mapper,
    ra_code,
    relay,
    relay_code,
    report_reader,
    sample_receiver,
    soft_decoder,
    station_filter,
    transmitter,
    utcm_code,
)
from ._codes import MAKERS as _MAKERS
from ._frames import decode, encode
from ._scene import street_scene
from ._display.link_comparison import link_comparison
from ._display.link_display import link_display
from ._display.picture_sink import picture_sink
from ._formats.thresholds import load_thresholds, save_thresholds
from ._link.modem_channel import modem_channel
from ._link.own_policy import policy
from ._link.station_blocks import file_receiver, file_sender
from ._video.blocks import video_receiver, video_sender
from ._workbench.api import error_rates, load_result, plot_error_rates, replay, search_snr
from ._workbench.exit_chart import exit_chart, exit_threshold
from ._workbench.limits import capacity, limit_snr, slepian_wolf

__all__ = [
    "__version__",
    "adaptive_receiver",
    "adaptive_transmitter",
    "air_emulator",
    "burst_receiver",
    "burst_transmitter",
    "capacity",
    "code",
    "correlated_source",
    "decode",
    "dsttcm_code",
    "encode",
    "encoder",
    "error_meter",
    "error_rates",
    "exit_chart",
    "exit_threshold",
    "fading_channel",
    "feedback_channel",
    "feedback_transmitter",
    "file_receiver",
    "file_sender",
    "incremental_code",
    "joint_decoder",
    "limit_snr",
    "link_comparison",
    "link_display",
    "link_receiver",
    "link_sender",
    "load_result",
    "load_thresholds",
    "mode_selector",
    "modem_channel",
    "ofdm_gains",
    "pair_decoder",
    "picture_sink",
    "plane_splitter",
    "plot_error_rates",
    "policy",
    "punctured_mapper",
    "ra_code",
    "relay",
    "relay_code",
    "replay",
    "report_reader",
    "sample_receiver",
    "save_thresholds",
    "search_snr",
    "slepian_wolf",
    "soft_decoder",
    "station_filter",
    "street_scene",
    "transmitter",
    "utcm_code",
    "video_receiver",
    "video_sender",
]

for _name, _maker in _MAKERS.items():
    globals()[f"{_name}_code"] = _maker
    __all__.append(f"{_name}_code")
