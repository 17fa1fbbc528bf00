# SPDX-License-Identifier: GPL-2.0-or-later
"""load and sync: from the content of a file to a RIB."""

from .job import Outcome, Settings, Transfer

__all__ = ["Outcome", "Settings", "Transfer"]
