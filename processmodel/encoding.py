"""Which encoding a file's bytes are in, whatever the file claims."""

from __future__ import annotations

import codecs
import re
from itertools import islice

WESTERN = ("cp1252", "iso8859-1", "ascii")
_CYRILLIC = ("cp1251", "koi8-r", "cp866")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"<\0\0\0", "utf-32-le"),
    (b"\0\0\0<", "utf-32-be"),
)
_DECLARATION = re.compile(rb"""(?:\xef\xbb\xbf)?\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
_SAMPLE = 5_000  # runs of bytes beyond ASCII that decide between code pages
_EITHER = b"\xd7\xd8\xf8\xe0\xe8\xe9"  # × Ø ø à è é stand alone in Western text too


def declared_in(data: bytes) -> str:
    """The encoding that an XML declaration names; UTF-8 if there is none that can be used."""
    found = _DECLARATION.match(data[:1000])
    try:
        name = codecs.lookup(found[1].decode()).name if found else "utf-8"
        b"<\xe0".decode(name, "replace")
    except (LookupError, ValueError):
        return "utf-8"
    return "utf-8" if "escape" in name or name == "punycode" else name


def encoding_of(data: bytes) -> str:
    """
    >>> [encoding_of(text.encode(page)) for text, page in [("d, мм", "cp1251"), ("Ø50 ±0.1", "cp1252")]]
    ['cp1251', 'cp1252']
    """
    return _wide(data) or ("utf-8" if _is_utf8(data) else _code_page(data, declared_in(data)))


def _wide(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, every other byte is that of the Latin or the Cyrillic block.
    for encoding, upper in (("utf-16-le", data[1:400:2]), ("utf-16-be", data[:400:2])):
        if 0 in upper and upper.count(0) + upper.count(4) > 0.7 * len(upper):
            return encoding
    return ""


def _is_utf8(data: bytes) -> bool:
    """A code page hardly ever forms UTF-8 sequences, so a few broken ones mean damage, not another code."""
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd") - data.count("\ufffd".encode())
    beyond_ascii = len(text.removeprefix("\ufeff")) - len(text.encode("ascii", "ignore"))
    return broken <= beyond_ascii / 2


def _code_page(data: bytes, declared: str) -> str:
    if declared not in WESTERN + _CYRILLIC and not declared.startswith("utf") and _fits(data, declared):
        return declared
    russian, western = _evidence(data)
    if declared in _CYRILLIC and western <= 2 * len(russian) + 2:
        return _cyrillic_page(russian, declared)
    if len(russian) > western:
        return _cyrillic_page(russian, "cp1251")
    return "cp1252" if _fits(data, "cp1252") else "iso8859-1"


def _evidence(data: bytes) -> tuple[bytes, int]:
    """The letters that form words of their own, as Russian ones do, and how many stand among Latin ones."""
    russian, western = [], 0
    for found in islice(re.finditer(rb"[\x80-\xff]{1,100}", data), _SAMPLE):
        start, end = found.span()
        run = re.sub(rb"\xa0{2,}", b"", found[0])  # an indent of no-break spaces
        letters = bytes(byte for byte in run if byte >= 0xC0)
        beside_latin = (run[:1] >= b"\xc0" and data[start - 1 : start].isalpha()) or (
            run[-1:] >= b"\xc0" and data[end : end + 1].isalpha()
        )
        if len(set(run)) > 2:
            russian.append(run)
        elif beside_latin:
            western += len(letters)
        elif letters.strip(_EITHER):
            russian.append(letters)
    return b"".join(russian), western


def _cyrillic_page(words: bytes, expected: str) -> str:
    def common_letters(page: str) -> int:
        text = words.decode(page, "replace").lower()
        return sum(map(text.count, "оеаинтсрвлк"))

    best = max(_CYRILLIC, key=common_letters)
    return best if common_letters(best) > 1.2 * common_letters(expected) + 5 else expected


def _fits(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except ValueError:
        return False
    return True
