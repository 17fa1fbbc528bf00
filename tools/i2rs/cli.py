# SPDX-License-Identifier: GPL-2.0-or-later
"""i2rsctl: its arguments and commands. doc/i2rsctl.md describes them."""

import argparse
import json

from .client import Client


def main() -> int:
    parser = argparse.ArgumentParser(prog="i2rsctl")
    parser.add_argument("command", choices=["get"])
    parser.add_argument("path")
    with Client() as client:
        print(json.dumps(client.get(parser.parse_args().path), indent=2))
    return 0
