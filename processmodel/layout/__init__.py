"""Positions for a process model: its author's where they can be used, and ours for the rest.

Private to repairsim.
"""

from __future__ import annotations

from dataclasses import replace

from processmodel.layout.arrows import with_arrows
from processmodel.layout.pieces import with_shapes
from processmodel.model import ProcessModel
from processmodel.wiring import Wiring


def laid_out(model: ProcessModel) -> ProcessModel:
    """The same graph with bounds on every node and waypoints on every arrow, all on one plane.

    A process or sub-process that is drawn in full keeps its drawing; any other is laid out left to right.
    The content of a collapsed sub-process, and whatever else would cover another part, is moved below.
    Outlines, which only group other nodes, get no bounds.
    """
    placed = with_arrows(with_shapes(Wiring(model).model))
    nodes = {
        id: replace(placed.nodes.get(id, node), outline=node.outline) for id, node in model.nodes.items()
    }
    return replace(placed, nodes=nodes)
