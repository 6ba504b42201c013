"""Graphs that are given by a function from an item to those that follow it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from typing import TypeVar

import networkx as nx

Item = TypeVar("Item")


def flood(first: Iterable[Item], following: Callable[[Item], Iterable[Item]]) -> dict[Item, None]:
    """Everything that these lead to, themselves included, in an order that repeats."""
    seen = dict.fromkeys(first)
    pending = list(seen)
    while pending:
        for item in following(pending.pop()):
            if item not in seen:
                seen[item] = None
                pending.append(item)
    return seen


def graph_of(items: Collection[Item], following: Callable[[Item], Iterable[Item]]) -> nx.DiGraph[Item]:
    graph: nx.DiGraph[Item] = nx.DiGraph()
    graph.add_nodes_from(items)
    graph.add_edges_from((item, to) for item in items for to in following(item) if to in items)
    return graph
