# SPDX-License-Identifier: GPL-3.0-or-later
"""The burst modem and a channel as one block, to stand where a fading_channel would."""

import math

from gnuradio import blocks, gr

from .. import _native

SPS, AMPLITUDE = 2, 0.8


class modem_channel(gr.hier_block2):  # type: ignore[misc]
    """Tagged symbols to 0 the symbols that a receiver finds, and 1 its estimates of their gains."""

    def __init__(self, snr_db: float = 10, doppler_hz: float = 0, symbol_rate: float = 200e3,
                 seed: int | None = None) -> None:
        if not 0 < symbol_rate < math.inf:
            raise ValueError(f"symbol_rate must be above 0, not {symbol_rate}")
        super().__init__("dsc_modem_channel", gr.io_signature(1, 1, gr.sizeof_gr_complex),
                         gr.io_signature(2, 2, gr.sizeof_gr_complex))
        self._symbol_rate = symbol_rate
        self._channel = _native.fading_channel("awgn", snr_db, seed=seed)
        self.set_doppler_hz(doppler_hz)
        # The channel's SNR is for symbols of unit energy.
        to_unit_energy = 1 / (AMPLITUDE * math.sqrt(_native.burst_power(SPS) * SPS))
        receiver = _native.burst_receiver(SPS)
        self.connect(self, _native.burst_transmitter(SPS, AMPLITUDE),
                     blocks.throttle(gr.sizeof_gr_complex, SPS * symbol_rate),
                     blocks.multiply_const_cc(to_unit_energy), self._channel, receiver, self)
        self.connect((receiver, 1), (self, 1))

    def set_snr_db(self, snr_db: float) -> None:
        self._channel.set_snr_db(snr_db)

    def set_doppler_hz(self, doppler_hz: float) -> None:
        """Of Rayleigh fading. 0 is none."""
        if not 0 <= doppler_hz <= self._symbol_rate:
            raise ValueError(f"doppler_hz must be from 0 to the symbol rate, not {doppler_hz}")
        self._channel.set_doppler(doppler_hz / (SPS * self._symbol_rate))
        self._channel.set_channel("doppler" if doppler_hz else "awgn")
