"""The diagram's elements, by the names that each section of a study may call them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from processmodel.errors import InputError, Key
from processmodel.model import EVENTS, Node
from processmodel.names import Names, fold
from processmodel.wiring import Wiring

Value = TypeVar("Value")


class Directory:
    def __init__(self, wiring: Wiring) -> None:
        self.wiring = wiring
        nodes = wiring.model.nodes

        def named(wanted: Callable[[Node], bool]) -> dict[str, str]:
            return {id: node.name for id, node in nodes.items() if wanted(node)}

        def door_name(id: str) -> str:
            return nodes[id].name if id in nodes else wiring.model.processes[id].name

        decides = named(lambda node: wiring.splits(node) != "all")
        firsts = {entry.id: entry.starts[0] for entry in wiring.entries}
        self._sections = {
            "tasks": Names("task", named(wiring.is_work), named(lambda n: wiring.body(n) is not None)),
            "events": Names("event", named(lambda n: n.kind in EVENTS), named(wiring.waits)),
            "gateways": Names("gateway with a choice of branches", decides),
            "arrivals": Names(
                "start event at which units can arrive",
                {id: door_name(id) for id in firsts},
                {id: nodes[first[0]].name for id, first in firsts.items()},
            ),
        }

    def branches(self, id: str) -> Names:
        """The flows out of a node: by their own label, or else by their target."""
        flows, nodes = self.wiring.outgoing[id], self.wiring.model.nodes
        return Names(
            f"branch of '{self.wiring.model.labels[id]}' called",
            {flow.id: flow.name for flow in flows},
            {flow.id: nodes[flow.target].name for flow in flows},
            {flow.id: flow.target for flow in flows},
        )

    def bind(self, section: str, given: Mapping[str, Value]) -> dict[str, tuple[Key, Value]]:
        """A section's entries by element id, each with its place in the study."""
        return bind(self._sections[section], given, (section,))

    def name_for(self, section: str, id: str) -> str:
        return self._sections[section].name_for(id)

    def readable(self, data: dict[str, Any]) -> dict[str, Any]:
        """Study data whose elements go by their labels, not their ids, wherever those are unambiguous."""
        found = dict(data)
        for section in self._sections.keys() & data.keys():
            found[section] = {
                self.name_for(section, id): {
                    self.branches(id).name_for(flow): share for flow, share in entry.items()
                }
                if section == "gateways" and entry
                else entry
                for id, entry in (data[section] or {}).items()
            }
        if "scenarios" in data:
            found["scenarios"] = {name: self.readable(each) for name, each in data["scenarios"].items()}
        return found

    def identity(self, within: Key, name: str) -> str:
        """What a key stands for, so that two spellings of one element are merged as one."""
        while len(within) > 1 and within[0] in ("scenarios", "types"):
            within = within[2:]
        found: list[str] = []
        if len(within) == 1 and within[0] in self._sections:
            found = self._sections[str(within[0])].matches(name)
        elif len(within) == 2 and within[0] == "gateways":
            gateways = self._sections["gateways"].matches(str(within[1]))
            found = self.branches(gateways[0]).matches(name) if len(gateways) == 1 else []
        return f"id {found[0]}" if len(found) == 1 else fold(name)


def bind(names: Names, given: Mapping[str, Value], within: Key) -> dict[str, tuple[Key, Value]]:
    found: dict[str, tuple[Key, Value]] = {}
    for name, value in given.items():
        key = (*within, name)
        if (id := names.find(name, key)) in found:
            raise InputError(f"'{found[id][0][-1]}' and '{name}' name the same thing", "Keep one.", key=key)
        found[id] = key, value
    return found
