# SPDX-License-Identifier: GPL-2.0-or-later
"""Ties the labs of i2rslab to pytest."""

import pytest
from i2rslab import Lab, framework


def pytest_configure(config):
    framework.configure(config)


@pytest.fixture
def client(r1):
    """A connection of the test's own to the module's router."""
    with r1.new_client(timeout=60) as client:
        yield client


@pytest.fixture(autouse=True)
def daemons_are_sound():
    yield
    if Lab.current:
        Lab.current.check()
