# SPDX-License-Identifier: GPL-2.0-or-later
"""The commands of i2rsctl. Each prints its result and returns the exit status."""

import itertools
import json
import sys
from argparse import Namespace

from . import files, tree
from .client import Client
from .errors import Error
from .files import FileError, syntax, text
from .transfer import Outcome, Settings, Transfer
from .tree import Tree


def report(file: str, line: int, message: str) -> None:
    """Print in the form that editors jump to. A server's text may hold a file's."""
    place = ("<stdin>" if file == "-" else file) + (f":{line}" if line else "")
    if not message.isprintable():
        message = "".join(char if char.isprintable() else repr(char)[1:-1] for char in message)
    print(f"{place}: {message}", file=sys.stderr)


def _print_json(value: object, indent: int | None = None) -> None:
    print(json.dumps(value, indent=indent, ensure_ascii=False), flush=True)


def _input(args: Namespace) -> Tree | str:
    document = text.read(args.file, args.encoding) if args.file else "{}"
    if syntax.is_xml(document):
        syntax.parse_xml(document)
        return document.lstrip()
    content = syntax.parse_json(document)
    if isinstance(content, dict) and len(content) == 1:
        ((name, inner),) = content.items()
        if tree.bare(name) in ("input", tree.bare(args.rpc.rpartition("/")[2])):
            content = inner
    if not isinstance(content, dict):
        raise FileError("the input of an RPC must be a JSON object")
    return content


def _xml_refusal(document: str) -> str | None:
    (output,) = syntax.parse_xml(document).values()
    if output and output.get("result") == "false":
        return str(output.get("reason", "refused"))
    if output and output.get("failed-count", "0") != "0":
        return tree.refusal({name: int(output[name]) for name in ("failed-count", "success-count")})
    return None


def call(client: Client, args: Namespace) -> int:
    content = _input(args)
    (reply,) = client.pipeline([(args.rpc, content)])
    if reply.error:
        # JSON is sent as one line, which is not a line of the file.
        cause = reply.error if isinstance(content, str) else reply.error.removesuffix(" Line: 1.")
        raise Error(f"{args.rpc}: {cause}")
    if syntax.is_xml(reply.document):
        print(reply.document.rstrip(), flush=True)
        reason = _xml_refusal(reply.document)
    else:
        _print_json(json.loads(reply.document or "{}"), 2)
        reason = tree.refusal(reply.output)
    if reason and "failed-count" in reply.document and "failure-detail" not in reply.document:
        reason += "; set return-failure-detail in the input to learn why"
    if reason:
        raise Error(f"{args.rpc}: {reason}")
    return 0


def get(client: Client, args: Namespace) -> int:
    kind = args.type.upper()
    if args.xml:
        for document in client.documents(args.path, kind, xml=True):
            print(document.rstrip())
    elif args.pages:
        for page in client.pages(args.path, kind):
            _print_json(page)
    else:
        _print_json(client.get(args.path, kind), 2)
    return 0


def watch(client: Client, args: Namespace) -> int:
    with client.subscribe(args.paths) as subscription:
        # A script can wait for this line, and then miss nothing.
        print(f"i2rsctl: watching {client.target}", file=sys.stderr, flush=True)
        for each in itertools.islice(subscription, args.count):
            _print_json({"sequence": each.sequence, "time-ns": str(each.time_ns),
                         "path": each.path, "data": json.loads(each.document)})
    return 0


def _read(args: Namespace) -> files.Content:
    defaults = args.via | ({} if args.preference is None else {"preference": str(args.preference)})
    content = files.parse(text.read(args.file, args.encoding), args.rib,
                          files.Options(defaults, args.ignore_column))
    if args.vrf and content.rib.setdefault("frr-i2rs:vrf", args.vrf) != args.vrf:
        raise FileError(f"the file names another VRF than --vrf {args.vrf}")
    return content


def _summary(outcome: Outcome) -> str:
    if outcome.abandoned:
        parts = ["nothing was changed"]
    else:
        parts = [f"{getattr(outcome, name)} {name}"
                 for name in ("added", "changed", "deleted", "unchanged")]
    if outcome.nexthops:
        parts.append(f"{outcome.nexthops} nexthops written")
    if outcome.problems:
        parts.append(f"{len(outcome.problems)} failed")
    return ", ".join(parts)


def _transfer(client: Client, args: Namespace) -> int:
    content = _read(args)
    settings = Settings(family=args.family, allow_empty=args.allow_empty, wait=args.wait,
                        timeout=args.timeout, dry_run=args.dry_run, progress=not args.quiet)
    try:
        transfer = Transfer(client, args.rib, content, settings)
        outcome = transfer.sync() if args.run is sync else transfer.load(args.first_index)
    finally:
        for line, message in [] if args.quiet else content.notes:
            report(args.file, line, f"note: {message}")
        for line, message in sorted(content.problems, key=lambda each: each.line or sys.maxsize):
            report(args.file, line, message)
    if not args.quiet:
        print(f"{args.rib}: {_summary(outcome)}{' (dry run)' if args.dry_run else ''}")
    return 1 if outcome.problems else 0


def load(client: Client, args: Namespace) -> int:
    return _transfer(client, args)


def sync(client: Client, args: Namespace) -> int:
    return _transfer(client, args)
