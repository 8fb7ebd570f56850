"""Distributed joint source-channel coding: the sender spends only what the receiver lacks."""

from ._native import (
    adaptive_receiver,
    adaptive_transmitter,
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
    joint_decoder,
    mode_selector,
    punctured_mapper,
    report_reader,
    transmitter,
    utcm_code,
)
from ._picture_sink import picture_sink
from ._scene import street_scene
from ._thresholds import load_thresholds, save_thresholds

__all__ = [
    "adaptive_receiver",
    "adaptive_transmitter",
    "burst_receiver",
    "burst_transmitter",
    "code",
    "correlated_source",
    "dsttcm_code",
    "encoder",
    "error_meter",
    "fading_channel",
    "feedback_channel",
    "feedback_transmitter",
    "joint_decoder",
    "load_thresholds",
    "mode_selector",
    "picture_sink",
    "punctured_mapper",
    "report_reader",
    "save_thresholds",
    "street_scene",
    "transmitter",
    "utcm_code",
]
