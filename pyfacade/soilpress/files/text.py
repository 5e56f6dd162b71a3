"""The one place that turns a user's file into text, however it was saved."""

import codecs
import os
import re
import sys
import unicodedata
from pathlib import Path

from soilpress._errors import InputError
from soilpress._result import FilePath

MAX_BYTES = 64 * 2**20

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What word processors put in place of a blank or a minus sign.
LOOK_ALIKES = str.maketrans("\u00a0\u2007\u202f\u2212\u2013", "   --")


def name_of(path: FilePath) -> str:
    return "standard input" if path == "-" else os.fspath(path)


def read_bytes(path: FilePath) -> bytes:
    """A file's contents, or standard input's if `path` is "-"."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    try:
        if path == "-":
            data = sys.stdin.buffer.read(MAX_BYTES + 1)
        else:
            with Path(path).open("rb") as file:
                data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {name_of(path)[:200]}: {getattr(error, 'strerror', error)}") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{name_of(path)} is larger than the limit of {MAX_BYTES // 2**20} MiB")
    return data


def read_text(path: FilePath) -> str:
    return decode(read_bytes(path), path)


def decode(data: bytes, path: FilePath) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a byte-order mark; failing those, Windows-1252 or Latin-1."""
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return unicodedata.normalize("NFC", text)
    raise InputError(f"{name_of(path)} is not a text file, or is cut short")


def split_lines(text: str) -> list[str]:
    """Lines with any ending. Unlike `str.splitlines` it does not break at a form feed in a title."""
    return re.split(r"\r*\n|\r", text.replace("\ufeff", "").rstrip("\x1a"))


def _encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return [encoding]
    if data.count(0) > len(data) / 3:  # mostly ASCII, in 16-bit units
        return ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    return ["utf-8-sig", "cp1252", "latin-1"]
