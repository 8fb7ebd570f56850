# SPDX-License-Identifier: GPL-3.0-or-later
"""Other codecs' files of pictures and clips, from cjxl and ffmpeg. Each works in this folder."""

import os
import resource
import subprocess
from pathlib import Path

import numpy as np
from PIL import Image

LOSSLESS_X264 = ["-qp", 0, "-preset", "veryslow"]
# As a live camera would run it, but told to make the most of PSNR.
LIVE_X264 = ["-c:v", "libx264", "-preset", "veryfast", "-tune", "zerolatency,psnr", "-f", "h264"]
FFV1 = ["-c:v", "ffv1", "-level", 3, "-coder", 1, "-context", 1, "-f", "nut"]
PIXEL_FORMATS = {"grey": "gray", "4:2:0": "yuv420p", "4:4:4": "yuv444p", "rgb": "rgb24"}
TIMED_LOOPS = 8


def _run(*words):
    """Its processor time."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(list(map(str, words)), check=True, stdin=subprocess.DEVNULL,
                   stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - sum(before[:2])


def jpeg_xl(picture):
    Image.fromarray(picture).save("plain.png")
    _run("cjxl", "-d", 0, "-e", 7, "plain.png", "packed")
    return os.path.getsize("packed")


class Video:
    """`pictures` are bytes, as Y4M has them."""

    def __init__(self, pictures, width, height, layout):
        self.raw, self.count, self.layout = b"".join(pictures), len(pictures), layout
        self.format = ["-f", "rawvideo", "-pix_fmt", PIXEL_FORMATS[layout],
                       "-s", f"{width}x{height}"]

    def _encode(self, options, loops=1):
        Path("raw").write_bytes(self.raw * loops)
        return _run("ffmpeg", "-y", *self.format, "-i", "raw", "-threads", 1, *options, "packed")

    def size(self, options):
        """Without the kilobyte in which x264 names itself."""
        is_x264 = "h264" in options
        self._encode([*options, *["-bsf:v", "filter_units=remove_types=6"] * is_x264])
        return os.path.getsize("packed")

    def lossless_x264(self):
        return self.size(["-c:v", "libx264rgb" if self.layout == "rgb" else "libx264",
                          *LOSSLESS_X264, "-f", "h264"])

    def seconds(self, options):
        """For a picture, beyond starting ffmpeg and reading it."""
        spent = [min(self._encode(each, TIMED_LOOPS) for _ in range(2))
                 for each in (options, ["-f", "null"])]
        return (spent[0] - spent[1]) / TIMED_LOOPS / self.count

    def psnr_of(self, decoded):
        errors = np.frombuffer(decoded, np.uint8) - np.frombuffer(self.raw, np.uint8).astype(float)
        return 10 * np.log10(255**2 / np.mean(errors**2)) if errors.any() else np.inf

    def curve(self, options, quantisers=range(2, 36, 3)):
        """Rising PSNR, the sizes, and the quantisers."""
        points = []
        for quantiser in quantisers:
            size = self.size([*options, "-qp", quantiser, "-i_qfactor", 1])
            # Grey comes back with chroma, and a conversion would change its range.
            planes = ["-vf", "extractplanes=y"] if self.layout == "grey" else []
            _run("ffmpeg", "-y", "-i", "packed", *planes, "-f", "rawvideo", "decoded")
            points.append((self.psnr_of(Path("decoded").read_bytes()), size, quantiser))
        return np.array(sorted(points)).T
