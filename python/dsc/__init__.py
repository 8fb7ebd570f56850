"""Distributed joint source-channel coding: the sender spends only what the receiver lacks."""

from ._native import (
    code,
    correlated_source,
    dsttcm_code,
    encoder,
    error_meter,
    fading_channel,
    joint_decoder,
    punctured_mapper,
    transmitter,
)

__all__ = [
    "code",
    "correlated_source",
    "dsttcm_code",
    "encoder",
    "error_meter",
    "fading_channel",
    "joint_decoder",
    "punctured_mapper",
    "transmitter",
]
