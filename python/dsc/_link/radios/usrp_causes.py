# SPDX-License-Identifier: GPL-3.0-or-later
"""Why a USRP did not open. UHD reports most causes only as "no devices found"."""

import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ..._formats.streams import SPOOLS

USB_DEVICES, USB_NODES = Path("/sys/bus/usb/devices"), Path("/dev/bus/usb")
# Ettus Research's vendor number, and National Instruments' products that are a B200 or B210.
USRP_IDS = ("2500:", "3923:7813", "3923:7814")
LOG_DELAY_SECONDS = 0.1  # UHD writes its log from a thread

FIRMWARE = ("UHD has no firmware for it. Run: sudo uhd_images_downloader (which is in the package "
            "uhd-host)")
PERMISSIONS = ("you have no permission to use it. Install the package uhd-host for its udev rules, "
               "and plug the device in again")
CLAIMED = "another process has it. End that one: a USRP serves one at a time"
SIGNS = {FIRMWARE: ("uhd_images_downloader", "could not find path for image",
                    "could not find the image"),
         PERMISSIONS: ("insufficient permissions", "libusb_error_access"),
         CLAIMED: ("libusb_error_busy", "claimed", "in use")}


def keep_warnings() -> None:
    """Before UHD is loaded. The user sees them, and they go to a file for explain()."""
    os.environ.setdefault("UHD_LOG_CONSOLE_LEVEL", "warning")
    if "UHD_LOG_FILE" not in os.environ:
        with suppress(OSError):
            os.environ["UHD_LOG_FILE"] = SPOOLS.enter_context(tempfile.NamedTemporaryFile()).name
            os.environ["UHD_LOG_FILE_LEVEL"] = "warning"


def _logged() -> str:
    time.sleep(LOG_DELAY_SECONDS)
    with suppress(OSError, KeyError), open(os.environ["UHD_LOG_FILE"], "rb") as log:
        log.seek(max(os.fstat(log.fileno()).st_size - 4096, 0))
        return log.read(4096).decode(errors="replace")
    return ""


def causes_on_usb(devices: Path = USB_DEVICES, nodes: Path = USB_NODES) -> Iterator[str]:
    for device in sorted(devices.glob("*")):
        with suppress(OSError, ValueError):
            vendor, product, bus, number = ((device / name).read_text().strip() for name in (
                "idVendor", "idProduct", "busnum", "devnum"))
            if not f"{vendor}:{product}".startswith(USRP_IDS):
                continue
            if not os.access(nodes / f"{int(bus):03}" / f"{int(number):03}", os.R_OK | os.W_OK):
                yield PERMISSIONS
            elif any(driver.resolve().name == "usbfs" for driver in device.glob("*/driver")):
                yield CLAIMED


def explain(address: str, error: str) -> str:
    told = f"{error}\n{_logged()}".lower()
    causes = [cause for cause, signs in SIGNS.items() if any(sign in told for sign in signs)]
    cause = next(iter([*causes, *causes_on_usb()]), None)
    if "no devices found" not in told:
        return f"the USRP failed: {error.strip()}" + (f"\nIt seems that {cause}" if cause else "")
    return f"no USRP was found for {address!r}" + (f": {cause}" if cause else (
        ". Check its cable, power and address, and that no other process has it. "
        "uhd_find_devices, in the package uhd-host, lists those that UHD sees"))
