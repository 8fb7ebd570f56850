# SPDX-License-Identifier: GPL-3.0-or-later
"""The four papers' results. Each module has a TITLE, and tables(), which also draws its figures."""
