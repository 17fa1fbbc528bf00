# SPDX-License-Identifier: GPL-2.0-or-later
"""i2rsctl: its arguments, and its exit status. doc/i2rsctl.md describes both."""

import argparse
import gc
import os
import signal
import sys
from collections.abc import Callable
from typing import Any

from . import commands
from .channel import LOOPBACK, SOCKET, Tls
from .client import Client
from .errors import Error
from .files import FileError, fields, values
from .hints import hint

_LISTS = """\
FILE is JSON or XML, or a list with one route on each line:

  198.51.100.0/24 192.0.2.1              prefix,nexthop,preference
  203.0.113.0/24 192.0.2.1 eth0 20       198.51.100.0/24,192.0.2.1,10
  192.0.2.66 discard                     203.0.113.0/24,discard,20
"""

_RPCS = """\
RPC is one of these, or the path of an action:

  rib-add  rib-delete  nh-add  nh-delete  route-add  route-delete  route-update
  route-add-bulk  rib-mark  rib-sweep

For example:

  echo '{"name": "default"}' | i2rsctl call rib-delete -
"""

_PATHS = """\
Examples of PATH:

  "routing-instance/rib-list[name='default']"   one RIB
  routing-instance/rib-list/name                the names of all RIBs
  agent                                         the clients and their counters
  kernel                                        what the kernel can do
  i2rs                                          the settings
  ietf-routing:routing/ribs                     the routes of every protocol
"""

_NOTIFICATIONS = """\
NAME is one of:

  route-change  nexthop-resolution-status-change  preempted  trace
  agent-start  agent-stop
"""


def _checked(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    def convert(text: str) -> Any:
        try:
            return parse(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None
    return convert


def _via(text: str) -> fields.Fields:
    given = fields.from_words(text.split(), {})
    if foreign := given.keys() & {"index", "source", "length"}:
        raise ValueError(f"the {min(foreign)} is no part of a next hop")
    fields.body(given, {})
    return given


def _connection_options() -> argparse.ArgumentParser:
    # They are valid before and after the command, so neither place may set a default.
    parser = argparse.ArgumentParser(add_help=False, argument_default=argparse.SUPPRESS)
    add = parser.add_argument_group("connection").add_argument
    add("-t", "--target", metavar="ADDRESS", type=_checked(values.string),
        help=f"HOST:PORT or a socket's path (default: {SOCKET} if it exists, else {LOOPBACK})")
    add("--ca", metavar="FILE", help="use TLS, and trust this authority")
    add("--cert", metavar="FILE", help="use TLS, with this client certificate")
    add("--key", metavar="FILE", help="the key of the client certificate")
    add("--server-name", metavar="NAME", help="the name in the server's certificate")
    add("--secondary-identity", metavar="NAME", help="on whose behalf this is done, for the trace")
    return parser


def _add_file(parser: argparse.ArgumentParser, **how: Any) -> None:
    parser.add_argument("file", metavar="FILE", help="the input; - is the standard input", **how)
    parser.add_argument("--encoding", metavar="NAME",
                        help="the code page of a file that is not Unicode, such as cp1252")


def _add_transfer(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("rib", metavar="RIB", type=_checked(values.string),
        help="such as default or default:ipv6; created if it is missing")
    _add_file(parser)
    add("-w", "--wait", action="store_true", help="wait until the routes are in the kernel")
    add("--timeout", metavar="SECONDS", type=_checked(values.number(86400, 1)), default=60,
        help="give up waiting when no route gets there for so long (default: 60)")
    add("-n", "--dry-run", action="store_true", help="only count what would change")
    add("-q", "--quiet", action="store_true", help="print nothing but failures")
    add("--allow-empty", action="store_true", help="accept a file without routes")
    add("--family", choices=("ipv4", "ipv6", "mpls", "ieee-mac"),
        help="take only the routes of this family")
    add("--vrf", metavar="NAME", type=_checked(values.string),
        help="the VRF of the RIB, if its name does not tell")
    add("--via", metavar="NEXTHOP", type=_checked(_via), default={},
        help="for lines without a next hop: an address, an interface, discard, ...")
    add("--preference", metavar="NUMBER", type=_checked(values.uint32),
        help="for lines without a preference (default: 10)")
    add("--ignore-column", metavar="TITLE", action="append", default=[],
        help="skip this column of a CSV file")


def _parser() -> argparse.ArgumentParser:
    connection = _connection_options()
    parser = argparse.ArgumentParser(prog="i2rsctl", parents=[connection], allow_abbrev=False,
                                     description="Program and read the RIBs of i2rsd.",
                                     epilog='"i2rsctl COMMAND --help" describes a command.')
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)

    def command(run: Callable[..., int], summary: str, epilog: str) -> argparse.ArgumentParser:
        sub = subparsers.add_parser(run.__name__, parents=[connection], allow_abbrev=False,
                                    help=summary, description=f"{summary[0].upper()}{summary[1:]}.",
                                    epilog=epilog,
                                    formatter_class=argparse.RawDescriptionHelpFormatter)
        sub.set_defaults(run=run)
        return sub

    call = command(commands.call, "run an RPC with JSON or XML input, and print its output", _RPCS)
    call.add_argument("rpc", metavar="RPC", type=_checked(values.string), help="such as route-add")
    _add_file(call, nargs="?")

    get = command(commands.get, "print configuration and state", _PATHS)
    get.add_argument("path", metavar="PATH", type=_checked(values.string), nargs="?",
                     default="routing-instance", help="an XPath (default: routing-instance)")
    get.add_argument("--type", choices=("all", "config", "state"), default="all",
                     help="only the configuration, or what is in force (default: all)")
    get.add_argument("--pages", action="store_true", help="print each page on a line as it comes")
    get.add_argument("--xml", action="store_true", help="print each page as XML")

    watch = command(commands.watch, "print notifications as they happen, one on each line",
                    _NOTIFICATIONS)
    watch.add_argument("paths", metavar="NAME", type=_checked(values.string), nargs="*",
                       help="such as route-change (default: all)")
    watch.add_argument("-c", "--count", metavar="NUMBER", type=_checked(values.uint32),
                       help="stop after so many")

    load = command(commands.load, "add the routes of a file to a RIB", _LISTS)
    _add_transfer(load)
    load.add_argument("--first-index", metavar="NUMBER", type=_checked(values.uint64),
                      help="number routes from here, without reading the RIB for free indexes")

    _add_transfer(command(commands.sync, "make a RIB equal to a file, touching only what differs",
                          _LISTS))
    return parser


def _connect(args: argparse.Namespace) -> Client:
    given = vars(args).get
    tls = Tls(given("ca"), given("cert"), given("key"), given("server_name"))
    return Client(given("target"), tls if any(tls) else None,
                  secondary_identity=given("secondary_identity"))


def _run(args: argparse.Namespace) -> int:
    # The collector would walk a million routes again and again, and they form no cycles.
    if args.run in (commands.load, commands.sync):
        gc.disable()
    try:
        with _connect(args) as client:
            return int(args.run(client, args))
    except FileError as error:
        commands.report(args.file, error.line, str(error))
    except Error as error:
        print(f"i2rsctl: {error}", file=sys.stderr)
        if advice := hint(args.run.__name__, str(error)):
            print(f"i2rsctl: {advice}", file=sys.stderr)
    return 1


def main(argv: list[str] | None = None) -> int:
    try:
        status = _run(_parser().parse_args(argv))
        # There is none if the caller has closed it.
        if sys.stdout:
            sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except OSError as error:
        # Python flushes the output once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        if isinstance(error, BrokenPipeError):
            return 128 + signal.SIGPIPE
        print(f"i2rsctl: cannot write the output: {error.strerror}", file=sys.stderr)
        return 1
