"""Telling the formats apart by content."""

from __future__ import annotations

import re

from processmodel.errors import InputError
from processmodel.idef0 import drawio, idl, plaintext, ramus, visio
from processmodel.idef0.assembly import too_large
from processmodel.idef0.inference import inferred, is_idef0
from processmodel.idef0.model import Idef0Model
from processmodel.idef0.tracing import Tracing
from processmodel.packed import Archive
from processmodel.text import decode, text_in

MOST_CHARACTERS = 5_000_000  # of IDL or plain text
_FORMATS = "Save the model as Ramus (.rsf), IDL, Visio (.vsdx), draw.io or plain text."
_SAVE_AS_VSDX = "Open it in Visio and save it as .vsdx."
_ZIP = b"PK\x03\x04"
_OFFICE = b"\xd0\xcf\x11\xe0"


def recognises(data: bytes) -> bool:
    """Whether `read` is the one to read these bytes, or to say why they cannot be read."""
    if data.startswith(_ZIP):
        return re.search(rb"data[/\\](application_metadata|elements|Core|IDEF0)|visio/", data) is not None
    if _closed_format(data):
        return True
    text = text_in(data)
    if drawio.looks_like(text):
        return not _is_bpmn_drawing(text)
    return "\0" not in text and (idl.looks_like(text) or plaintext.looks_like(text))


def read(data: bytes, file: str) -> Idef0Model:
    """The model in a Ramus, IDL, plain text, Visio or draw.io file. Raises InputError."""
    try:
        if refusal := _closed_format(data):
            raise refusal
        return _archive(Archive(data), file) if data.startswith(_ZIP) else _text(data, file)
    except InputError as error:
        error.file = file
        raise


def _closed_format(data: bytes) -> InputError | None:
    if data.startswith(b"BPwin\0"):
        remedy = (
            "Open it in BPwin or AllFusion Process Modeler, choose File > Export > IDL, and use that file."
        )
        return InputError("this is a BPwin model (.bp1), whose format is not published", remedy)
    if data.startswith(_OFFICE) and "VisioDocument".encode("utf-16-le") in data:
        return InputError("this is a drawing in Visio's old binary format (.vsd)", _SAVE_AS_VSDX)
    return None


def _is_bpmn_drawing(text: str) -> bool:
    try:
        pages = list(drawio.pages(text))
        return any(bpmn for _, bpmn in pages) and not any(
            is_idef0(Tracing(p)) for p, bpmn in pages if not bpmn
        )
    except InputError:
        return False


def _archive(archive: Archive, file: str) -> Idef0Model:
    if ramus.MARK in archive:
        return ramus.read(archive, file)
    if visio.MARK in archive:
        return inferred("Visio", file, visio.pages(archive), [])
    raise _unrelated("a ZIP archive, but not one of Ramus or Visio")


def _text(data: bytes, file: str) -> Idef0Model:
    if data.startswith(_OFFICE):
        raise InputError("this is a binary Office document", f"If it is a Visio drawing: {_SAVE_AS_VSDX}")
    try:
        text, notes = decode(data, file)
    except InputError:
        raise _unrelated("binary data of another kind, or a damaged file") from None
    if not text.strip():
        raise InputError("the file is empty", _FORMATS)
    if drawio.looks_like(text):
        return inferred("draw.io", file, (page for page, bpmn in drawio.pages(text) if not bpmn), notes)
    if len(text) > MOST_CHARACTERS:
        raise too_large(f"more than {MOST_CHARACTERS:,} characters")
    if idl.looks_like(text):
        return idl.read(text, file, notes)
    if not plaintext.looks_like(text) and (other := _other_language(text)):
        raise _unrelated(other)
    return plaintext.read(text, file, notes)


def _other_language(text: str) -> str:
    if text.lstrip().startswith("<"):
        return "XML of another kind"
    if re.search(
        r"^\s*(#include|import \"|module \w+|interface \w+|library \w+|pro \w+)", text, re.MULTILINE
    ):
        return "program source code, such as the interface definitions that are also called IDL"
    return "text in another modelling language" if re.match(r"\s*model \w+", text) else ""


def _unrelated(what: str) -> InputError:
    return InputError(f"the file is not an IDEF0 model that can be read: it is {what}", _FORMATS)
