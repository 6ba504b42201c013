"""The `repairsim calc` commands. They import numpy, scipy and matplotlib only when they run."""

import typer

from repairsim.calc import (
    bushes,
    chains,
    economics,
    fits,
    gauges,
    keys,
    locating,
    misalignment,
    press_fits,
    repair_sizes,
    scatter,
    selective,
    shaft_sizes,
    shafts,
    shims,
    spare_parts,
)

app = typer.Typer(
    help="Fit, tolerance, gauge, strength and cost calculations.", no_args_is_help=True, rich_markup_mode=None
)

for command in (
    fits.limits,
    fits.fit,
    scatter.scatter,
    scatter.joint,
    gauges.gauge,
    gauges.instrument,
    gauges.gauge_cost,
    chains.chain,
    misalignment.misalignment,
    shims.shims,
    repair_sizes.repair_sizes,
    selective.selective,
    press_fits.press_fit,
    press_fits.puller,
    keys.key,
    keys.keyway_gauges,
    shaft_sizes.shaft_size,
    shaft_sizes.bearing_offset,
    shafts.shaft,
    shaft_sizes.build_up,
    bushes.bush,
    locating.locating,
    spare_parts.spare_parts,
    economics.restoration,
    economics.effect,
):
    app.command()(command)
