# SPDX-License-Identifier: GPL-3.0-or-later
"""The emulator as a block, with conditions that can change while it runs."""

import math
import tempfile
import threading
import weakref
from contextlib import ExitStack
from dataclasses import replace

from gnuradio import gr

from .._formats.files import cause_of, printable
from .._lifetime import keep_while_connected
from .emulator import Emulator, listener
from .radios.emulator import connect
from .radios.radio import Tuning
from .simulated import Air
from .store import MOST_SENDERS

# Like a neighbour's Wi-Fi: pulses of noise, in seconds, that fill 4% of the time.
PULSE_SECONDS, PULSE_PERIOD = 400e-6, 0.01
NO_INTERFERENCE_DB = -20
JOINING_SECONDS = 10


def _log(error: Exception) -> None:
    gr.logger("dsc_air_emulator").error(printable(cause_of(error)))


def _run(emulator: Emulator) -> None:
    try:
        emulator.run(math.inf)
    except Exception as error:
        _log(error)


def _join(thread: threading.Thread) -> None:
    """The garbage collector may end the block from any thread."""
    if thread is not threading.current_thread():
        thread.join()


class air_emulator(gr.hier_block2):  # type: ignore[misc]
    """The air between radios, in real time. Input n takes the bursts of radio n, and output n
    gives what it hears."""

    def __init__(self, snr_db: float = 15, doppler_hz: float = 0,
                 interference_db: float = NO_INTERFERENCE_DB, sample_rate: float = 1e6,
                 sps: int = 2, seed: int = 0, radios: int = 2) -> None:
        if not 2 <= radios <= MOST_SENDERS + 1:
            raise ValueError(f"radios must be from 2 to {MOST_SENDERS + 1}, not {radios}")
        samples = gr.io_signature(radios, radios, gr.sizeof_gr_complex)
        super().__init__("dsc_air_emulator", samples, samples)
        self._air = Air({"channel": "awgn", "snr_db": snr_db, "seed": seed}, sample_rate, sps)
        self._emulator: Emulator | None = None
        self.set_doppler_hz(doppler_hz)
        self.set_interference_db(interference_db)
        with ExitStack() as stack:
            address = f"{stack.enter_context(tempfile.TemporaryDirectory())}/air"
            self._emulator = Emulator(self._air.medium(), stack.enter_context(listener(address)),
                                      sample_rate, sps, None)
            thread = threading.Thread(target=_run, args=(self._emulator,), daemon=True)
            thread.start()
            stack.callback(_join, thread)
            stack.callback(self._emulator.stop)
            tuning = Tuning(sample_rate, JOINING_SECONDS, is_two_way=True)
            self._radios = [connect(address, tuning, tuning, stack) for _ in range(radios)]
            weakref.finalize(self, stack.pop_all().close)
        for port, radio in enumerate(self._radios):
            assert radio.sending and radio.listening
            self.connect((self, port), radio.sending.block)
            self.connect(radio.listening.block, (self, port))
            radio.sending.block.on_error = radio.listening.block.on_error = _log
        keep_while_connected(self)

    def _change(self, air: Air) -> None:
        if self._emulator:
            self._emulator.next_medium = air.medium()
        self._air = air

    def set_snr_db(self, snr_db: float) -> None:
        self._change(self._air.at(snr_db))

    def set_doppler_hz(self, doppler_hz: float) -> None:
        """Of Rayleigh fading. 0 is none."""
        air = self._air
        self._change(replace(air, channel={**air.channel,
                                           "channel": "rayleigh" if doppler_hz else "awgn",
                                           "doppler": doppler_hz * air.sps / air.sample_rate}))

    def set_interference_db(self, interference_db: float) -> None:
        """Of pulses, over a burst's power. -20 or less is none."""
        is_on = interference_db > NO_INTERFERENCE_DB
        self._change(replace(self._air, pulses=(interference_db, PULSE_SECONDS, PULSE_PERIOD)
                             if is_on else (0, 0, 0)))
