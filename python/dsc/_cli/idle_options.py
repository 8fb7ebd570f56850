# SPDX-License-Identifier: GPL-3.0-or-later
"""Warns of options that were given, but have no effect beside the others."""

import sys
from argparse import Namespace

TUNING = ("--gain", "--tx-gain", "--rx-gain", "--antenna", "--lo-offset", "--clock-source",
          "--return-freq")


def _reasons(arguments: Namespace) -> dict[str, str]:
    given = vars(arguments)
    reasons: dict[str, str] = {}
    is_on_modem = (arguments.command in ("demo", "emulate", "compare", "transfer") and
                   not given.get("ideal")) or given.get("modem")
    moving = ("doppler", "rayleigh", "rician") if is_on_modem else ("doppler",)
    if given.get("channel") not in moving and not given.get("profile"):
        reasons |= dict.fromkeys(["--doppler", "--doppler-hz"],
                                 f"it is for --channel {' or '.join(moving)}")
    if given.get("channel") != "rician":
        reasons["--k-factor"] = "it is for --channel rician"
    radios = [given.get(name) or "" for name in ("radio", "return_radio", "tx_radio")]
    if "radio" in given and not any(radio.startswith(("uhd", "soapy")) for radio in radios):
        is_recorded = given.get("record") or (arguments.command == "tx" and arguments.out)
        reasons |= dict.fromkeys([*TUNING, *([] if is_recorded else ["--freq"])],
                                 "it tunes a USRP or a Soapy radio")
    if arguments.command in ("rx", "tx") and arguments.radio:
        reasons["--format"] = "it is for a file"
    if arguments.command in ("rx", "tx"):
        other = "--tx-gain" if arguments.command == "rx" else "--rx-gain"
        reasons.setdefault(other, "it is for the other end")
    if "seeds" in given and arguments.radio:
        reasons["--snr"] = "through radios the SNR is measured, and --gain-sweep moves it"
    if arguments.command == "throughput" and arguments.radio:
        reasons["--channel"] = "it is for a simulation"
    if arguments.command == "throughput" and not (arguments.radio or arguments.modem):
        reasons |= dict.fromkeys(["--timeout", "--key"], "it is for --modem or --radio")
    if given.get("senders") == 1:
        reasons["--even-airtime"] = "it is for several senders"
    return reasons


def warn(words: list[str], arguments: Namespace) -> None:
    flags = {word.partition("=")[0] for word in words}
    for flag, reason in _reasons(arguments).items():
        if flag in flags:
            print(f"{flag} has no effect here: {reason}.", file=sys.stderr)
