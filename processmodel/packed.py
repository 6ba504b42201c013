"""Archives and XML, opened in memory, within limits, and without entities, DTDs or the network."""

from __future__ import annotations

import io
import lzma
import math
import struct
import zipfile
import zlib
from collections.abc import Iterator

from lxml import etree

from processmodel.errors import InputError, damaged
from processmodel.safexml import count_tags, safe_parser

Element = etree._Element

MOST_UNPACKED = 100_000_000
_BROKEN = (
    zipfile.BadZipFile, zlib.error, lzma.LZMAError, struct.error,
    EOFError, OSError, ValueError, RuntimeError, OverflowError,
)  # fmt: skip


def too_packed() -> InputError:
    cause = f"the file unpacks to more than {MOST_UNPACKED // 10**6} MB"
    return InputError(cause, "Save the model alone, without pictures or other attachments.")


def parsed(data: bytes, what: str, encoding: str | None = None) -> Element:
    refuse_entities(data, what)
    count_tags(data)
    parser = safe_parser(encoding)
    try:
        return etree.fromstring(data, parser)
    except (etree.XMLSyntaxError, ValueError, LookupError) as error:
        raise damaged(f"{what} is cut short or is not well-formed XML ({error})") from None


def refuse_entities(data: bytes, what: str) -> None:
    if b"<!ENTITY" in data.replace(b"\0", b""):
        raise InputError(f"{what} declares XML entities, which are not read", "Save it again without them.")


def number(text: str | None, usual: float = 0.0) -> float:
    try:
        value = float(text) if text else usual
    except ValueError:
        value = math.nan
    if not abs(value) < 1e12:
        raise damaged(f"'{str(text)[:40]}' stands where a number should be")
    return value


class Archive:
    def __init__(self, data: bytes) -> None:
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
            self._members = {each.filename.replace("\\", "/"): each for each in self._zip.infolist()}
        except _BROKEN:
            raise damaged("its archive is cut short or cannot be opened") from None
        self._room, self._tags = MOST_UNPACKED, 0
        for member in self._members.values():
            self._open(member).close()  # a garbled name would else pass for a part that is absent

    def __contains__(self, name: str) -> bool:
        return name in self._members

    def __iter__(self) -> Iterator[str]:
        return iter(self._members)

    def _open(self, member: zipfile.ZipInfo) -> io.BufferedIOBase:
        try:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile  # other methods unpack a whole block at once, past any cap
            opened = self._zip.open(member)
        except _BROKEN:
            raise damaged(f"'{member.filename}' cannot be unpacked from it") from None
        assert isinstance(opened, io.BufferedIOBase)
        return opened

    def xml(self, name: str) -> Element:
        return parsed(self.read(name), f"'{name}'")

    def read(self, name: str) -> bytes:
        if name not in self:
            raise damaged(f"it lacks '{name}'")
        with self._open(self._members[name]) as member:
            try:
                data = member.read(self._room + 1)
            except _BROKEN:
                raise damaged(f"'{name}' cannot be unpacked from it") from None
        self._room -= len(data)
        if self._room < 0:
            raise too_packed()
        self._tags = count_tags(data, self._tags)
        return data
