# SPDX-License-Identifier: GPL-2.0-or-later
"""The messages and stubs of frr.Northbound and frr.NorthboundStream.

The build compiles both .proto files to one descriptor set, and the classes are made from it here.
Unlike modules written by protoc, these work with any version of the protobuf runtime and can share
a process with a program's own stubs for FRR.
"""

from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import grpc
from google.protobuf import descriptor_pb2, message_factory

from .errors import Error

_PACKAGE = Path(__file__).resolve().parent
# Installed, or in a checkout that has been built.
_FOLDERS = (_PACKAGE, _PACKAGE.parent.parent / "build")
_DESCRIPTORS = "northbound.protoset"

# The values of frr.Encoding.
JSON, XML = 0, 1


@cache
def _files() -> Any:
    for folder in _FOLDERS:
        if (folder / _DESCRIPTORS).exists():
            data = (folder / _DESCRIPTORS).read_bytes()
            return descriptor_pb2.FileDescriptorSet.FromString(data).file
    raise Error(f"{_DESCRIPTORS} is missing from {_PACKAGE}; in a checkout, run tools/build")


@cache
def _classes() -> Any:
    return message_factory.GetMessages(_files())


def message(name: str, /, **fields: Any) -> Any:
    """Make a message of package frr, such as message("GetRequest", path=["/"])."""
    return _classes()[f"frr.{name}"](**fields)


def data_tree(document: str) -> Any:
    """Make a DataTree of a JSON or XML document."""
    encoding = XML if document.lstrip().startswith("<") else JSON
    return message("DataTree", encoding=encoding, data=document)


def stub(channel: grpc.Channel, name: str) -> Any:
    """Make an object that has the methods of a service."""
    service = next(each for file in _files() for each in file.service if each.name == name)
    arity = ("unary", "stream")
    return SimpleNamespace(**{
        method.name:
            getattr(channel, f"{arity[method.client_streaming]}_{arity[method.server_streaming]}")(
                f"/frr.{name}/{method.name}",
                request_serializer=_classes()[method.input_type[1:]].SerializeToString,
                response_deserializer=_classes()[method.output_type[1:]].FromString)
        for method in service.method
    })
