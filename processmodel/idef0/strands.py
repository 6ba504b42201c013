"""Drawn lines that meet, given a direction and cut into segments."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import pairwise

import networkx as nx

from processmodel.idef0.junctions import Segment
from processmodel.idef0.model import TOP, End
from processmodel.idef0.sketch import Line

Stop = End | str  # on a box, or a junction


def segments(stops: Mapping[Line, list[Stop]], labels: Mapping[Line, str]) -> Iterator[Segment]:
    """`stops` has the ends of each line, with the junctions between them."""
    pieces = [(line, a, b) for line, each in stops.items() for a, b in pairwise(each) if a != b]
    web: nx.Graph[Stop] = nx.Graph([(a, b) for _, a, b in pieces])
    ways = {line: _way(line, each) for line, each in stops.items()}
    outputs = [each[0 if ways[line] > 0 else -1] for line, each in stops.items() if ways[line]]
    produced = {
        stop for end in outputs if isinstance(end, End) for stop in nx.node_connected_component(web, end)
    }
    flow: nx.DiGraph[Stop] = nx.DiGraph()
    for line, a, b in pieces:
        way = ways[line]
        if not way and 1 in (web.degree(a), web.degree(b)):
            # A free end is where the arrow comes from, unless a box produces it.
            way = 1 if (web.degree(a) == 1) != (a in produced) else -1
        for source, target in [(a, b)] * (way >= 0) + [(b, a)] * (way <= 0):
            flow.add_edge(source, target)
            yield Segment(TOP, source, target, labels.get(line, ""))
    rings = nx.condensation(flow)
    for members in (rings.nodes[at]["members"] for at in rings if not rings.in_degree(at)):
        if len(members) > 1:
            yield Segment(TOP, f"before {min(members)}", min(members))


def _way(line: Line, stops: list[Stop]) -> int:
    """1 if it runs as drawn, -1 if backward, 0 if that depends on the lines that it meets."""
    if line.directed:
        return 1
    for sign, end in ((1, stops[0]), (-1, stops[-1])):
        if isinstance(end, End):
            return sign if end.side == "output" else -sign
    return 0
