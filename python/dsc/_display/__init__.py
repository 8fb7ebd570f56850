# SPDX-License-Identifier: GPL-3.0-or-later
"""What the windows share, and the blocks that only display."""

CHART_SECONDS = 20
CONSTELLATION_SYMBOLS = 2048
