# SPDX-License-Identifier: GPL-2.0-or-later
"""From a file's bytes to text with plain newlines: the one place that knows about encodings."""

import codecs
import re
import sys
from pathlib import Path

from ..errors import Error

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16", codecs.BOM_UTF8: "utf-8",
}
_NOT_TEXT = {
    b"PK\x03\x04": "a spreadsheet or a ZIP archive; save it as CSV",
    b"\xd0\xcf\x11\xe0": "an Office document; save it as CSV",
    b"{\\rtf": "rich text; save it as plain text",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"\xfd7zXZ": "compressed with xz; unpack it first",
}
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


class FileError(Error):
    """A file cannot be used at all. line is 0 if no single line is to blame."""

    def __init__(self, message: str, line: int = 0) -> None:
        super().__init__(message)
        self.line = line


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero bytes of its ASCII characters.
    sample = data[:400]
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if sample[offset::2].count(0) > len(sample) / 4 > sample[1 - offset::2].count(0):
            return encoding
    return None


def _declared_encoding(data: bytes) -> str | None:
    declaration = _DECLARATION.match(data)
    # A declaration that can be read as ASCII is wrong if it says UTF-16.
    if declaration and not declaration[1].lower().startswith(b"utf"):
        return declaration[1].decode()
    return None


def decode(data: bytes, encoding: str | None = None) -> str:
    """encoding applies to a file that does not show its own."""
    for magic, what in _NOT_TEXT.items():
        if data.startswith(magic):
            raise FileError(f"this is {what}")

    encoding = _marked_encoding(data) or encoding or _declared_encoding(data) or "utf-8"
    try:
        text = data.decode(encoding)
    except LookupError:
        raise FileError(f"unknown encoding {encoding!r}") from None
    except UnicodeDecodeError as error:
        raise FileError(f"byte {data[error.start]:#04x} is not {encoding.upper()}; save the file "
                        "as UTF-8, or name its encoding, as in --encoding cp1252",
                        data.count(b"\n", 0, error.start) + 1) from None

    # DOS ends a file with Ctrl-Z, and CR CR LF is a CR LF that was converted twice.
    text = re.sub("\r\r\n|\r\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a"))
    if (position := text.find("\0")) >= 0:
        raise FileError("a zero byte; this is not a text file", text.count("\n", 0, position) + 1)
    return text


def read(name: str, encoding: str | None = None) -> str:
    """The name "-" is the standard input."""
    if name == "-" and not sys.stdin:
        raise FileError("the standard input is closed")
    try:
        data = sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes()
    except OSError as error:
        is_document = name.startswith(("{", "<"))
        advice = "; to give the text itself, pipe it in and write - for FILE" if is_document else ""
        raise FileError(f"{error.strerror}{advice}") from None
    return decode(data, encoding)
