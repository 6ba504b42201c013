"""What `check` expects of a plan without running it: as JSON, and on the terminal."""

from __future__ import annotations

from typing import Any

from rich.console import Console

from repairsim import terminal
from simulation.forecast import forecast
from simulation.plan.plan import Plan


def outlook_of(plan: Plan) -> dict[str, Any]:
    found = forecast(plan)
    return {
        "visits": {plan.labels[id]: count for id, count in found.visits.items()},
        "estimated": [plan.labels[id] for id in found.estimated],
        "load": {
            name: {"fraction": load.fraction, "caveats": list(load.caveats)}
            for name, load in found.loads.items()
        },
        "bottleneck": found.bottleneck,
    }


def show_outlooks(out: Console, outlooks: dict[str, dict[str, Any]]) -> None:
    def visits(outlook: dict[str, Any], task: str) -> str:
        count = outlook["visits"].get(task, 0)
        return f"≈ {count:.2f}" if task in outlook["estimated"] else f"{count:.4g}"

    def load(outlook: dict[str, Any], name: str) -> str:
        found = outlook["load"].get(name)
        return f"{'≈ ' * bool(found['caveats'])}{100 * found['fraction']:.1f} %" if found else "–"

    for heading, section, cell in (("Expected visits per unit", "visits", visits), ("Load", "load", load)):
        table = terminal.table(heading, *outlooks)
        for name in dict.fromkeys(name for outlook in outlooks.values() for name in outlook[section]):
            table.add_row(name, *(cell(outlook, name) for outlook in outlooks.values()))
        if table.row_count:
            out.print("", table)
    out.print()
    if any(outlook["estimated"] for outlook in outlooks.values()):
        out.print(
            "≈ visits that depend on timing or on sorted sizes come from trial units that meet no queue"
        )
    caveats: dict[str, dict[str, None]] = {}
    for name, found in (item for outlook in outlooks.values() for item in outlook["load"].items()):
        for caveat in found["caveats"]:
            caveats.setdefault(caveat, {})[name] = None
    resources = {name for outlook in outlooks.values() for name in outlook["load"]}
    for caveat, names in caveats.items():
        out.print(f"≈ {caveat}: {'all' if len(names) == len(resources) > 1 else ', '.join(names)}")
    for scenario, outlook in outlooks.items():
        if name := outlook["bottleneck"]:
            over = " It is overloaded: its queue will grow without end." * (
                outlook["load"][name]["fraction"] >= 1
            )
            out.print(f"Bottleneck in {scenario}: {name}, at {load(outlook, name)}.{over}")
