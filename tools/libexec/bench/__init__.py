# SPDX-License-Identifier: GPL-2.0-or-later
"""The benchmarks behind tools/bench. doc/performance.md gives their method and results."""
