# SPDX-License-Identifier: GPL-3.0-or-later
"""Joins the link to files and radios."""
