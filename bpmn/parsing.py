"""Bytes to an XML tree, with entities, DTDs and the network off."""

from __future__ import annotations

import re
from typing import cast

from lxml import etree

from bpmn import lookalikes
from bpmn.elements import Element, line, namespace, tag
from processmodel.errors import InputError
from processmodel.names import quoted
from processmodel.safexml import count_tags, safe_parser
from processmodel.text import decode_xml

MAX_BYTES = 50_000_000
MAX_DEPTH = 200

_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*>")
_VERBATIM = r"<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:-->|\Z)"
_BARE_AMPERSAND = re.compile(
    rf"({_VERBATIM})|&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);)(nbsp;)?", re.S
)
_CONTROL = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"
    r"|&#(?:x0*(?:[0-8bcef]|1[0-9a-f])|0*(?:[0-8]|1[124-9]|2[0-9]|3[01]));",
    re.I,
)
_PROLOG = re.compile(r"(?:\s+|<\?.*?\?>|<!--.*?-->)*+", re.S)
_ROOT = re.compile(r"<[^\W\d][\w:.-]*")


def parse(data: bytes, file: str) -> tuple[Element, list[str]]:
    """The <definitions> element, and notes on what was mended to get it."""
    lookalikes.refuse_binary(data, file)
    if len(data) > MAX_BYTES:
        cause = f"the file is larger than {MAX_BYTES // 1_000_000} MB"
        raise InputError(cause, "Export only the diagrams that you simulate.", file=file)
    text, notes = decode_xml(data)
    text = text.rstrip("\0\x1a \n")
    count_tags(text.encode("utf-8", "replace"), file=file)
    lookalikes.refuse_other_text(text, file)
    text = _without_doctype(_DECLARATION.sub(_blank, text), file)
    root = _tree(text, file, notes)
    lookalikes.refuse_other_root(namespace(root), tag(root), file)
    _check_depth(root, file)
    return root, notes


def _blank(found: re.Match[str]) -> str:
    """Only the line breaks of a match, so that later lines keep their numbers."""
    return "\n" * found[0].count("\n")


def _without_doctype(text: str, file: str) -> str:
    """A bare <!DOCTYPE …> says nothing that is needed; one that declares things is refused."""
    start = _after_prolog(text)
    if not text.startswith("<!DOCTYPE", start):
        return text
    end = text.find(">", start) + 1
    rest = text[:start] + "\n" * text.count("\n", start, end) + text[end:]
    if not end or "[" in text[start:end] or rest.startswith("<!DOCTYPE", _after_prolog(rest)):
        raise InputError(
            "the file declares a DTD or entities, which are never read",
            "Delete its <!DOCTYPE …> and write out the entities, or export the diagram again.",
            file=file,
            line=text.count("\n", 0, start) + 1,
        )
    return rest


def _after_prolog(text: str) -> int:
    prolog = _PROLOG.match(text)
    return prolog.end() if prolog else 0


def _tree(text: str, file: str, notes: list[str]) -> Element:
    try:
        return _strictly(text)
    except etree.XMLSyntaxError:
        mended = _declare_prefixes(_without_doctype(_escape(text, notes), file), notes)
    try:
        return _strictly(mended)
    except etree.XMLSyntaxError as error:
        raise _syntax_error(error, mended, file) from None


def _strictly(text: str) -> Element:
    parser = safe_parser("utf-8", collect_ids=False)
    return etree.fromstring(text.encode("utf-8", "replace"), parser)


def _escape(text: str, notes: list[str]) -> str:
    """Mend the slips that leave no doubt: control characters, a bare &, no-break spaces within tags."""
    spaced = _CONTROL.sub(" ", text)
    if spaced != text:
        notes.append("Control characters, which XML forbids, were read as spaces.")
    escaped = _BARE_AMPERSAND.sub(lambda found: found[1] or (" " if found[2] else "&amp;"), spaced)
    if escaped != spaced:
        notes.append("An & that XML does not allow was read as plain text.")
    return escaped.replace("\u00a0", " ")


def _declare_prefixes(text: str, notes: list[str]) -> str:
    root = _ROOT.match(text, _after_prolog(text))
    if not root:
        return text
    used = set(re.findall(r"<([A-Za-z][\w.-]{0,40}):\w", text))
    used |= set(re.findall(r"\s([A-Za-z][\w.-]{0,40}):[\w.-]{1,80}=[\"']", text))
    missing = sorted(used - {"xml", "xmlns", *re.findall(r"xmlns:([\w.-]{1,41})\s*=", text)})
    if missing:
        notes.append(f"The file uses XML prefixes that it does not declare: {quoted(missing)}.")
    declarations = "".join(f' xmlns:{prefix}="urn:undeclared:{prefix}"' for prefix in missing)
    return text[: root.end()] + declarations + text[root.end() :]


def _syntax_error(error: etree.XMLSyntaxError, text: str, file: str) -> InputError:
    detail = re.sub(r", line \d+, column \d+.*", "", str(error.msg), flags=re.S).strip()
    if "depth" in detail.lower():
        return _too_deep(file, error.lineno)
    if re.search(r"<([\w.-]{1,40}:)?definitions", text) and not re.search(
        r"/([\w.-]{1,40}:)?definitions\s*>|definitions[^<>]*/>", text
    ):
        cause = "the file is cut short: it ends before </definitions>"
        return InputError(cause, "Save or copy it again.", file=file, line=error.lineno)
    remedy = "Mend that line, or export the diagram again."
    return InputError(f"the XML is broken: {detail}", remedy, file=file, line=error.lineno)


def _check_depth(root: Element, file: str) -> None:
    if too_deep := cast("list[Element]", root.xpath("*/" * (MAX_DEPTH - 1) + "*")):
        raise _too_deep(file, line(too_deep[0]))


def _too_deep(file: str, line: int | None) -> InputError:
    cause = f"elements are nested more than {MAX_DEPTH} deep"
    return InputError(
        cause, "Move the inner sub-processes to a process of their own and call it.", file=file, line=line
    )
