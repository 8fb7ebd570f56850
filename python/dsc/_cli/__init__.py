# SPDX-License-Identifier: GPL-3.0-or-later
"""The gr_dsc command. Each subcommand is a module with add_arguments() and run()."""

SUCCESS = 0
NOT_RECOVERED = 1
BAD_INPUT = 2
INTERRUPTED = 130
