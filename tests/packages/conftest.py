# SPDX-License-Identifier: GPL-2.0-or-later
"""Gives each test a booted copy of the root that its module has prepared."""

import pytest


@pytest.fixture
def router(prepared):
    with prepared.copy() as root, root.boot() as boot:
        yield boot
