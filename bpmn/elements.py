"""Reading XML elements, whatever namespace their modeller put them in."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias, cast

from lxml import etree

Element: TypeAlias = etree._Element


def tag(element: Element) -> str:
    """An element's name without its namespace."""
    return element.tag.rpartition("}")[2]


def namespace(element: Element) -> str:
    return element.tag.rpartition("}")[0][1:]


def line(element: Element) -> int | None:
    return cast("int | None", element.sourceline)


def children(element: Element, *tags: str) -> Iterator[Element]:
    """The children with one of these names, in any namespace."""
    return element.iterchildren(*(f"{{*}}{name}" for name in tags))


def child(element: Element, *tags: str) -> Element | None:
    return next(children(element, *tags), None)


def descendants(element: Element, name: str) -> Iterator[Element]:
    return element.iter(f"{{*}}{name}")


def attribute(element: Element, name: str) -> str:
    """An attribute with its white space collapsed; "" if it is absent."""
    return " ".join((element.get(name) or "").split())


def content(element: Element | None) -> str:
    """An element's text, without its documentation and with its white space collapsed."""
    if element is None:
        return ""
    return " ".join(" ".join([element.text or "", *(inner.tail or "" for inner in element)]).split())


def flag(element: Element, name: str, default: bool = False) -> bool:
    value = attribute(element, name).lower()
    return {"true": True, "1": True, "false": False, "0": False}.get(value, default)


def reference(element: Element, name: str) -> str:
    """An id that modellers write as an attribute or as a child."""
    return attribute(element, name) or content(child(element, name))
