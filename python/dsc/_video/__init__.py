# SPDX-License-Identifier: GPL-3.0-or-later
"""Video on the two-way link: where pictures come from, where they go, and their display."""
