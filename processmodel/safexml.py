"""The one XML parser that users' files meet."""

from __future__ import annotations

from lxml import etree

from processmodel.errors import InputError

MOST_TAGS = 3_000_000  # in one file: a tree takes thirty times the memory of its text


def safe_parser(encoding: str | None, *, collect_ids: bool = True) -> etree.XMLParser:
    """A parser with entities, DTDs and the network off, which drops comments and instructions."""
    return etree.XMLParser(
        encoding=encoding,
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        collect_ids=collect_ids,
    )


def count_tags(data: bytes, earlier: int = 0, file: str = "") -> int:
    """The elements of this XML and of the file's `earlier` parts, counted before any is built."""
    count = earlier + data.count(b"<") - data.count(b"</")
    if count > MOST_TAGS:
        cause = f"the file holds more than {MOST_TAGS:,} XML elements"
        raise InputError(cause, "Save only the part that the study needs.", file=file)
    return count
