"""What events wait for or throw."""

from __future__ import annotations

from typing import get_args

from bpmn.document import Document, Item, unprefixed
from bpmn.elements import Element, attribute, child, children, content, descendants, tag
from bpmn.timers import timer
from processmodel.model import Timer, Trigger, TriggerKind

_KINDS: dict[str, TriggerKind] = {f"{kind}eventdefinition": kind for kind in get_args(TriggerKind)}


def triggers(document: Document, event: Item) -> tuple[Trigger, ...]:
    found = []
    for element in event.element:
        definition = element
        if tag(element) == "eventDefinitionRef":
            named = document.definition(content(element))
            if named is None:
                document.note(f"Event {event} refers to a missing definition, '{content(element)}'.")
                continue
            definition = named
        if kind := _KINDS.get(tag(definition).lower()):
            setting = _timer(document, event, definition) if kind == "timer" else None
            found.append(Trigger(kind, _name(document, event, definition, kind), setting))
        elif definition is not element or tag(element).lower().endswith("definition"):
            document.note(
                f"Event {event} has an unknown definition, <{tag(definition)}>, which was left out."
            )
    return tuple(found)


def _name(document: Document, event: Item, definition: Element, kind: TriggerKind) -> str:
    if kind == "link":
        return _link_name(definition) or event.name
    reference = attribute(definition, f"{kind}Ref")
    named = document.definition(reference)
    if named is None:
        return unprefixed(reference) or attribute(definition, f"{kind}Code")
    return attribute(named, f"{kind}Code") or attribute(named, "name") or attribute(named, "id")


def _link_name(definition: Element) -> str:
    """A link that is tied to its catching end by reference takes that end's name."""
    own = attribute(definition, "id")
    targets = [unprefixed(_text(each)) for each in children(definition, "target")]
    for other in descendants(definition.getroottree().getroot(), "linkEventDefinition"):
        sources = [unprefixed(_text(each)) for each in children(other, "source")]
        if (own and own in sources) or attribute(other, "id") in filter(None, targets):
            definition = other
    event = definition.getparent()
    return attribute(definition, "name") or ("" if event is None else attribute(event, "name"))


def _timer(document: Document, event: Item, definition: Element) -> Timer | None:
    settings = [each for each in children(definition, "timeDuration", "timeCycle", "timeDate") if _text(each)]
    if not settings:
        return None
    if len(settings) > 1:
        document.note(f"Timer {event} is set more than once; '{_text(settings[0])}' was used.")
    return timer(_text(settings[0]), cycle=tag(settings[0]) == "timeCycle")


def _text(setting: Element) -> str:
    return content(setting) or content(child(setting, "body", "expression", "formalExpression"))
