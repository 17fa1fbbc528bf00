# SPDX-License-Identifier: GPL-2.0-or-later
"""Keeps a program from running anywhere but in the sandbox that it asks for.

It asks with a line of its docstring, such as "tools/sandbox --with bfdd examples/NAME.py".
"""

import os
import re
import shlex
import sys
from pathlib import Path
from typing import NoReturn

SANDBOX = Path(__file__).resolve().parents[2] / "tools/sandbox"


def _options() -> list[str]:
    found = re.search(r"^ *tools/sandbox (.*) \S+$", sys.modules["__main__"].__doc__ or "", re.M)
    return found[1].split() if found else []


def refuse(reason: str) -> NoReturn:
    command = [os.path.relpath(SANDBOX), *_options(), sys.argv[0]]
    sys.exit(f"{Path(sys.argv[0]).name}: {reason}:\n    {shlex.join(command)}")


def require_sandbox() -> None:
    options = _options()
    if not os.environ.get("I2RSD_ISOLATED"):
        refuse("this adds interfaces and routes, so it runs only in the sandbox")
    if "--guest" in options and not os.environ.get("I2RSD_GUEST"):
        refuse("this needs the guest's kernel; leave this sandbox and run")
    if "--with" in options:
        for daemon in options[options.index("--with") + 1].split(","):
            if not os.path.exists(f"/run/frr/{daemon}.pid"):
                refuse(f"this needs {daemon}; leave this sandbox and run")
