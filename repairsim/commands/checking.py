"""`repairsim check`."""

from __future__ import annotations

import json

import typer

from repairsim.commands.options import File, Json, Settings


def check(file: File, as_json: Json = False, settings: Settings = None) -> None:
    """Say what is wrong with a diagram or study, without running it."""
    from repairsim import terminal
    from repairsim.loading import is_study, load
    from repairsim.outlook import outlook_of, show_outlooks
    from repairsim.study import gathered, located
    from simulation.plan.notes import DEFAULT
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
            outlooks[name] = outlook_of(plans[name])
    # A diagram by itself has no figures yet, so the defaults that a run would use are no news.
    warnings = [
        *gave_up,
        *(each for each in study.warnings if has_figures or DEFAULT not in each),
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
            show_outlooks(out, outlooks)
        terminal.show_warnings(out, warnings)
    for fault in faults:
        typer.echo(f"Fault: {fault}", err=True)
    if faults:
        raise typer.Exit(2)


def register(app: typer.Typer) -> None:
    app.command()(check)
