"""Which parts of a study the forms cover."""

from __future__ import annotations

from dataclasses import dataclass

from repairsim.web.splicing import Place
from repairsim.web.words import later
from simulation.experiment import BASE


@dataclass(frozen=True)
class Column:
    key: str  # "" where the row is itself the value
    label: str
    width: int = 2
    offers: str = ""  # the section whose names the field offers

    def place(self, row: Place) -> Place:
        return (*row, self.key) if self.key else row


@dataclass(frozen=True)
class Table:
    title: str
    pattern: str  # the place of a row, with * for each name
    names: tuple[str, ...]  # the headings of those
    columns: tuple[Column, ...]
    hint: str
    is_open: bool = True  # whether rows can be added and removed
    offers: tuple[str, ...] = ()  # for each name of a new row, the section that it is one of

    @property
    def parts(self) -> Place:
        return tuple(self.pattern.split())

    def row(self, names: list[str]) -> Place:
        rest = iter(names)
        return tuple(next(rest) if part == "*" else part for part in self.parts)

    def named(self, row: Place) -> list[str]:
        return [name for name, part in zip(row, self.parts, strict=True) if part == "*"]


TASKS = Table(
    later("Tasks"),
    "tasks *",
    (later("Task"),),
    (
        Column("time", later("Working time"), 5),
        Column("needs", later("Needs"), 4, "resources"),
        Column("cost", later("Cost"), 3),
    ),
    later(
        "A time has its unit and may be a distribution: 30 min, triangular(20 min, 30 min, 50 min). "
        "A task needs the resource of its lane or mechanism, unless you name others: {fitter: 1, lathe: 1}."
    ),
    is_open=False,
)
EVENTS = Table(
    later("Events"),
    "events *",
    (later("Event"),),
    (
        Column("time", later("Time"), 4),
        Column("share", later("Share")),
        Column("cost", later("Cost")),
        Column("scrap", later("Scrap")),
    ),
    later("Scrap is true for an end at which a unit is lost."),
)
RESOURCES = Table(
    later("Resources"),
    "resources *",
    (later("Resource"),),
    (
        Column("count", later("Count")),
        Column("calendar", later("Calendar"), 2, "calendars"),
        Column("cost", later("Wages")),
        Column("standing_cost", later("Standing cost")),
        Column("running_cost", later("Running cost")),
    ),
    later("Costs are rates, such as 450/h. Without a calendar, a resource is always there."),
)
_CALENDARS = Table(
    later("Calendars"),
    "calendars * *",
    (later("Calendar"), later("Days")),
    (Column("", later("Shifts"), 6),),
    later("Days such as mon-fri, with shifts such as 08:00-12:00, 13:00-17:00."),
    offers=("calendars",),
)
BRANCHES = Table(
    later("Branches"),
    "gateways * *",
    (later("Gateway or box"), later("Branch")),
    (Column("", later("Share or condition"), 6),),
    later(
        "A share (20%), a condition (flange.ok), or the word otherwise. The first condition that holds wins."
    ),
)
ARRIVALS = Table(
    later("Arrivals"),
    "arrivals *",
    (later("Start"),),
    (
        Column("every", later("Interval"), 4),
        Column("fleet", later("Fleet")),
        Column("life", later("Life"), 4),
        Column("downtime_cost", later("Downtime cost")),
    ),
    later("Give an interval such as exponential(6 h), or a fleet with a life such as weibull(9000 h, 2.1)."),
)
_DIMENSIONS = Table(
    later("Dimensions"),
    "dimensions *",
    (later("Dimension"),),
    (Column("size", later("Size and tolerance"), 3), Column("arrives", later("As it arrives"), 7)),
    later("In mm: 100h10, 100 -2.0/-3.0 or 47 ±0.08. A part arrives new, or by a law: normal(99.75, 0.08)."),
)
_JOINTS = Table(
    later("Joints"),
    "joints *",
    (later("Joint"),),
    (
        Column("hole", later("Hole"), 3, "dimensions"),
        Column("shaft", later("Shaft"), 3, "dimensions"),
        Column("interference", later("Interference")),
        Column("clearance", later("Clearance")),
    ),
    later("Hole and shaft are dimensions. Give one of the two windows, in mm: [1.86, 3.0]."),
)
_MAKES = Table(
    later("Machining"),
    "tasks * makes *",
    (later("Task"), later("Dimension")),
    (Column("", later("Size made"), 6),),
    later("A law such as normal(99.95, 0.03), a class such as 100h8, or a capability such as {cp: 1.33}."),
    offers=("tasks", "dimensions"),
)
_GAUGES = Table(
    later("Gauges"),
    "gauges *",
    (later("Gauge"),),
    (Column("sigma", later("Error σ, mm"), 3),),
    later("The standard deviation of a reading, such as 0.01."),
)
_INSPECTIONS = Table(
    later("Inspections"),
    "tasks * inspects *",
    (later("Task"), later("Dimension")),
    (
        Column("gauge", later("Gauge"), 3, "gauges"),
        Column("limits", later("Limits")),
        Column("accept", later("Guard band")),
    ),
    later("Limits such as [99.7, null] replace the drawing's. A guard band, in mm, lies inside each limit."),
    offers=("tasks", "dimensions"),
)
_ECONOMICS = Table(
    later("Economics"),
    "economics",
    (),
    (
        Column("social_charges", later("Social charges")),
        Column("unit_value", later("Value of one more unit")),
        Column("discount_rate", later("Discount rate")),
        Column("horizon", later("Horizon")),
    ),
    later("Shares such as 30%, and a time such as 5 years."),
    is_open=False,
)
_INVESTMENT = Table(
    later("Investment"),
    "",
    (),
    (Column("investment", later("Investment"), 3),),
    later("What this scenario costs to set up."),
    is_open=False,
)
_ABOUT = Table(
    later("This study"),
    "",
    (),
    (Column("name", later("Name"), 6), Column("currency", later("Currency"))),
    later("The name heads the report. The currency, such as RUB, only labels the sums."),
    is_open=False,
)
RUN = Table(
    later("Run settings"),
    "run",
    (),
    (
        Column("length", later("Measured time")),
        Column("warmup", later("Warm-up")),
        Column("replications", later("Replications")),
        Column("seed", later("Seed")),
    ),
    later("They are the same for all scenarios, and are kept in the study."),
    is_open=False,
)

FORMS: dict[str, tuple[str, tuple[Table, ...]]] = {
    "tasks": (later("Times"), (TASKS, EVENTS)),
    "resources": (later("Resources"), (RESOURCES, _CALENDARS)),
    "branches": (later("Shares and conditions"), (BRANCHES,)),
    "arrivals": (later("Arrivals"), (ARRIVALS,)),
    "sizes": (later("Tolerances"), (_DIMENSIONS, _JOINTS, _MAKES)),
    "gauges": (later("Gauges"), (_GAUGES, _INSPECTIONS)),
    "money": (later("Economics"), (_ABOUT, _INVESTMENT, _ECONOMICS)),
}


def tables_of(form: str, scenario: str) -> list[Table]:
    return [table for table in FORMS[form][1] if table is not (_INVESTMENT if scenario == BASE else _ABOUT)]


def form_of(place: Place) -> str | None:
    """The form that holds this place: with a field for it, or else with the row in which it lies."""
    tables = [(name, table) for name, (_, tables) in FORMS.items() for table in tables]

    def within(pattern: Place) -> bool:
        return all(part in ("*", name) for part, name in zip(pattern, place, strict=False))

    fields = ((name, column.place(table.parts)) for name, table in tables for column in table.columns)
    return next(
        (name for name, pattern in fields if len(place) >= min(2, len(pattern)) and within(pattern)), None
    )
