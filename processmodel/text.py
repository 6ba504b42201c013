"""The text in a file's bytes, however its editor saved it."""

from __future__ import annotations

from pathlib import PurePath

from processmodel.encoding import WESTERN, declared_in, encoding_of
from processmodel.errors import InputError

_NAMES = {"cp1251": "Windows-1251", "cp1252": "Windows-1252"}
_DAMAGED = "Some characters of the file are damaged and show as \ufffd."


def text_in(data: bytes, encoding: str | None = None) -> str:
    """The text with \\n line ends, and without the marks that editors put at its two ends."""
    text = data.decode(encoding or encoding_of(data), "replace")
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\0\x1a")


def decode(data: bytes, file: str) -> tuple[str, list[str]]:
    """The text of a plain file, and a note if its encoding had to be guessed."""
    used = encoding_of(data)
    text = text_in(data, used)
    if "\0" in text or (data and not text and len(data) > 4):
        line = text.count("\n", 0, text.find("\0")) + 1
        raise InputError("this is not a text file", "Save it as UTF-8 text.", file=file, line=line)
    guess = f"{PurePath(file).name} is not UTF-8 and was read as {_name(used).lower()}; check its names."
    return text, [guess] * (not used.startswith("utf")) + [_DAMAGED] * ("\ufffd" in text)


def decode_xml(data: bytes) -> tuple[str, list[str]]:
    """The text, and a note if it had to be read in another encoding than the one it declares."""
    used, declared = encoding_of(data), declared_in(data)
    text = text_in(data, used)
    agreed = used == declared or (used == "cp1252" and declared in WESTERN)
    certain = text.isascii() or used.startswith(("utf-16", "utf-32"))
    guess = f"The file is not in {_name(declared)}; it was read as {_name(used)}. Check its names."
    return text, [guess] * (not agreed and not certain) + [_DAMAGED] * ("\ufffd" in text)


def _name(encoding: str) -> str:
    return _NAMES.get(encoding, encoding.upper())
