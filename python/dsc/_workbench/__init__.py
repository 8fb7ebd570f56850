# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulations, limits and EXIT charts. The loops are C: this sets them up and keeps the results."""
