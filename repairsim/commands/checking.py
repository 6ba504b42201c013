"""`repairsim check`."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

import typer

from repairsim.commands.options import File, Json, Settings

if TYPE_CHECKING:
    from rich.console import Console

    from simulation.plan.plan import Plan


def check(file: File, as_json: Json = False, settings: Settings = None) -> None:
    """Say what is wrong with a diagram or study, without running it."""
    from repairsim import terminal
    from repairsim.loading import is_study, load
    from repairsim.study import gathered, located
    from simulation.vetting import as_error, verdict

    study = load(file, settings=settings or ())
    plans = study._plans
    verdicts = {name: verdict(plan) for name, plan in plans.items()}
    faults = gathered(
        {n: [str(as_error(plans[n], fault)) for fault in v.faults] for n, v in verdicts.items()}
    )
    gave_up = gathered({name: [v.gave_up] * bool(v.gave_up) for name, v in verdicts.items()})
    has_figures = is_study(file) or any(plan.resources for plan in plans.values())
    sound = [
        name
        for name, v in verdicts.items()
        if v.can_finish is not False and not any(f.fatal for f in v.faults)
    ]
    outlooks = {}
    for name in sound if has_figures else ():
        with located(study._document, name):
            outlooks[name] = _outlook(plans[name])
    # A diagram by itself has no figures yet, so the defaults that a run would use are no news.
    warnings = [
        *gave_up,
        *(each for each in study.warnings if has_figures or "Assumed by default" not in each),
    ]
    if as_json:
        print(json.dumps({"format": 1, "faults": faults, "expected": outlooks, "warnings": warnings}))
    else:
        out = terminal.console()
        tasks = sum(node.kind == "task" for node in study.model.nodes.values())
        found = (
            f"{len(faults)} fault(s)"
            if faults
            else "no fault in the part searched"
            if gave_up
            else "no faults"
        )
        out.print(f"{study.name}: {tasks} task(s), {found}.", style="bold")
        if outlooks:
            _show(out, outlooks)
        terminal.show_warnings(out, warnings)
    for fault in faults:
        typer.echo(f"Fault: {fault}", err=True)
    if faults:
        raise typer.Exit(2)


def _outlook(plan: Plan) -> dict[str, Any]:
    from simulation.forecast import forecast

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


def _show(out: Console, outlooks: dict[str, dict[str, Any]]) -> None:
    from repairsim import terminal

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


def register(app: typer.Typer) -> None:
    app.command()(check)
