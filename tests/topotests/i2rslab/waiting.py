# SPDX-License-Identifier: GPL-2.0-or-later
"""Waiting on conditions."""

import inspect
import os
import pprint
import time

# Timeouts are written for the host. Emulation stretches them.
SLOWDOWN = 4 if os.environ.get("I2RSD_GUEST") else 1

_TRUTHY = object()


def _describe(condition):
    try:
        return inspect.getsource(condition).strip()
    except (OSError, TypeError):
        return repr(condition)


def wait_for(condition, equals=_TRUTHY, *, timeout=20, what=None):
    """Call condition until it returns something true, or equals if given, and return that.

    A failed assertion or lookup in condition counts as "not yet". The failure shows the last
    result, so wait_for(f, 3) tells more than wait_for(lambda: f() == 3).
    """
    __tracebackhide__ = True
    deadline = time.monotonic() + timeout * SLOWDOWN
    pause = 0.01
    while True:
        expired = time.monotonic() > deadline
        cause = None
        try:
            result = condition()
            if result if equals is _TRUTHY else result == equals:
                return result
        except (AssertionError, LookupError) as error:
            result = cause = error
        if expired:
            break
        time.sleep(pause)
        pause = min(pause * 1.5, 0.25)

    lines = [f"waited {timeout * SLOWDOWN} s for: {what or _describe(condition)}",
             f"last result: {pprint.pformat(result)[:4000]}"]
    if equals is not _TRUTHY:
        lines.append(f"expected: {pprint.pformat(equals)[:4000]}")
    raise AssertionError("\n".join(lines)) from cause
