# SPDX-License-Identifier: GPL-3.0-or-later
"""Video on the two-way link: where pictures come from, where they go, and their display."""

WIDTH, HEIGHT, RATE = 320, 240, 10  # of what is made for a demonstration
