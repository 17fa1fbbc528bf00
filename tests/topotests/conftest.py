# SPDX-License-Identifier: GPL-2.0-or-later
"""Ties the labs of i2rslab to pytest."""

import pytest
from i2rslab import Lab, framework


def pytest_configure(config):
    framework.configure(config)


@pytest.fixture(autouse=True)
def daemons_are_sound():
    yield
    if Lab.current:
        Lab.current.check()
