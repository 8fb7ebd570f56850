# SPDX-License-Identifier: GPL-3.0-or-later
"""The files that gr-dsc reads and writes."""
