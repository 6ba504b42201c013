"""Warnings in Russian, and the checks that keep their catalogue in step with the code."""

import ast
import re
import time
from collections import Counter
from collections.abc import Iterator
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import repairsim
from processmodel.names import quoted
from repairsim.language.remarks import remark
from repairsim.language.remarks.catalogue import WHOLE, catalogue
from repairsim.language.remarks.slots import FIGURES, KEPT
from repairsim.study import gathered
from simulation.plan.notes import Notes

ROOT = Path(repairsim.__file__).parent.parent
PACKAGES = ("repairsim", "simulation", "bpmn", "processmodel", "calculations")
TEMPLATES = [(kind, each) for kind, templates in catalogue("ru").items() for each in templates]

# Files whose warnings go to other commands than `run`.
ELSEWHERE = re.compile(
    r"repairsim/(calc|commands|charts|drawing|language|report|web)/|repairsim/terminal|bpmn/omissions"
    r"|calculations/(?!fatigue|interference|iso286.py|plausibility|shaft_repair|shaft_tables)"
)
# Text counts as a warning when it is passed to such a call, is put in such a variable or argument,
# or stands in such a function.
CALLS = re.compile(
    r"(^|\.)(warn\w*|default|note|approximated|reading|Unusable|missing|assumed|stand_in)$"
    r"|(notes|warnings|guesses|remarks|caveats)\.(append|extend|add|insert)$"
)
HOLDERS = re.compile(r"(^|[._])(notes?|warnings?|guesses|remarks|caveats?)$")
FUNCTIONS = re.compile(r"(^|_)(warnings|notes|doubts|remarks|defaults)$")
# Text that gets there by a longer way: all of it in these functions and constants, except errors.
WORDING = {
    "bpmn/simdata/bpsim.py": "_owner",
    "bpmn/simdata/draft.py": "label _inclusive",
    "bpmn/nodes.py": "_loop",
    "calculations/plausibility.py": "like_micrometres implausible",
    "processmodel/idef0/inference.py": "_evidence _place_the_rest",
    "processmodel/idef0/joins.py": "_started_after_leaving _multiplied_rounds _started_by_the_way",
    "processmodel/idef0/links.py": "spoken",
    "processmodel/idef0/ramus.py": "_NOT_WORK",
    "processmodel/idef0/routes.py": "_unset_feedback",
    "processmodel/idef0/rules.py": "check _boxes _arrows _balance _names",
    "processmodel/idef0/tracing.py": "_called _note_forks",
    "processmodel/names.py": "quoted",
    "processmodel/soundness/__init__.py": "check _blamed",
    "processmodel/soundness/reports.py": "_SKIPPED left_out _deadlock _clash",
    "processmodel/soundness/structure.py": "malformed unreachable _why_lost",
    "processmodel/text.py": "decode",
    "repairsim/study.py": "gathered",
    "repairsim/tables/numbers.py": "_without_summaries _settled",
    "repairsim/whatif/bench.py": "_watched contest",
    "repairsim/whatif/trials.py": "idle_factors",
    "simulation/diagnosis.py": "_resources bottlenecks _idle_end _short_run",
    "simulation/effect.py": "obstacle _output_obstacle _fleet_obstacle",
    "simulation/plan/coherence.py": "_note_approximations",
    "simulation/plan/dimensions.py": "FILLS_TOLERANCE dimension",
    "simulation/precision.py": "misses",
    "simulation/study/overlay.py": "surprises",
}
# Strings in those places that no warning shows.
NOT_SHOWN = {"wip area", "Run 'repairsim check' on it, and see that whatever is awaited there can come"}
NOT_SHOWN |= {  # an error
    "' may mark thousands or decimals",
    "If thousands, save the column without it. If decimals, write",
    "0 in this cell",
}
# Words that the code builds from parts of words, or gets from the operating system.
BUILT = ["skipped lines", "lack of synchronisation"]
BUILT += [each.english.pieces[0] for each in catalogue("ru")["system_error"]]


@cache
def sources() -> dict[str, ast.Module]:
    paths = (path for package in PACKAGES for path in sorted((ROOT / package).rglob("*.py")))
    named = {path.relative_to(ROOT).as_posix(): path for path in paths}
    return {name: ast.parse(path.read_bytes()) for name, path in named.items() if not ELSEWHERE.match(name)}


def tokens(text: str) -> tuple[str, ...]:
    """Words and marks, without the marks at either end, which the code often adds apart."""
    return tuple(re.findall(r"\w+|\S", re.sub(r"^\W+|\W+$", "", text)))


def spaced(words: tuple[str, ...]) -> str:
    return f" {' '.join(words)} "


def strings(node: ast.AST, *, errors: bool = False) -> Iterator[tuple[int, str]]:
    """The fixed pieces of text under a node, with their lines. Docstrings are left out."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield from ((node.lineno, piece) for piece in re.split(r"\{[\w:,]+\}", node.value))
    elif not is_docstring(node) and (errors or not is_error(node)):
        for child in ast.iter_child_nodes(node):
            yield from strings(child, errors=errors)


def is_docstring(node: ast.AST) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def is_error(node: ast.AST) -> bool:
    return isinstance(node, ast.Call) and dotted(node.func).endswith("Error")


def dotted(node: ast.AST) -> str:
    if isinstance(node, ast.Attribute):
        return f"{dotted(node.value)}.{node.attr}"
    return node.id if isinstance(node, ast.Name) else ""


def assigned(node: ast.AST) -> list[str]:
    if isinstance(node, ast.AugAssign | ast.AnnAssign | ast.NamedExpr):
        return [dotted(node.target)]
    return [dotted(target) for target in node.targets] if isinstance(node, ast.Assign) else []


def names_of(node: ast.AST) -> list[str]:
    return [node.name] if isinstance(node, ast.FunctionDef) else assigned(node)


def is_warning(node: ast.AST) -> bool:
    if not isinstance(node, ast.Call | ast.keyword | ast.stmt | ast.NamedExpr):
        return False
    if isinstance(node, ast.Call):
        return bool(CALLS.search(dotted(node.func)))
    names = [node.arg or ""] if isinstance(node, ast.keyword) else assigned(node)
    return any(map(HOLDERS.search, names))


def is_wording(node: ast.AST) -> bool:
    return isinstance(node, ast.FunctionDef) and bool(FUNCTIONS.search(node.name))


def with_variables(node: ast.AST, statement: ast.AST) -> Iterator[ast.AST]:
    """The node, and what its function assigns to the variables that it puts into its text."""
    yield node
    parts = [each.value for each in ast.walk(node) if isinstance(each, ast.FormattedValue)]
    used = {each.id for each in (*parts, *getattr(node, "args", ())) if isinstance(each, ast.Name)}
    if used:
        yield from (each for each in ast.walk(statement) if used.intersection(assigned(each)))


def warning_nodes(file: str, module: ast.Module) -> Iterator[ast.AST]:
    listed = set(WORDING.get(file, "").split())
    for top in module.body:
        for statement in top.body if isinstance(top, ast.ClassDef) else [top]:
            if listed.intersection(names_of(statement)) or is_wording(statement):
                yield statement
            else:
                for node in filter(is_warning, ast.walk(statement)):
                    yield from with_variables(node, statement)


@cache
def known() -> str:
    return "\n".join(spaced(tokens(piece)) for _, each in TEMPLATES for piece in each.english.pieces)


def untranslated(file: str, module: ast.Module) -> list[str]:
    pieces = {found for node in warning_nodes(file, module) for found in strings(node)}
    return [
        f"{file}:{line}: {piece!r}"
        for line, piece in sorted(pieces)
        if " " in piece and re.search("[a-z]{2}", piece)
        if spaced(tokens(piece)) not in known() and piece.strip(" .") not in NOT_SHOWN
    ]


def is_made_of(words: tuple[str, ...], pieces: set[tuple[str, ...]]) -> bool:
    reached = {0}
    for start, word in enumerate(words):
        if start in reached:
            reached |= {end for end in range(start + 1, len(words) + 1) if words[start:end] in pieces}
            reached |= set() if word[0].isalpha() else {start + 1}
    return len(words) in reached


def test_every_warning_in_the_code_has_a_template() -> None:
    missing = [each for file, module in sources().items() for each in untranslated(file, module)]
    assert not missing, (
        "These pieces of warnings have no Russian. Add a line such as\n"
        "    \"No task takes '{name}' from the store.\" = \"Ни одна операция не берёт со склада '{name}'.\"\n"
        "under [remark], or under [default] for a default, in a file of repairsim/language/remarks/ru/; "
        "that package's docstring lists the slots. If no run shows the text, add it to NOT_SHOWN here.\n"
        + "\n".join(missing)
    )


def test_a_new_warning_is_noticed() -> None:
    code = (
        "def check(notes, name):\n"
        "    why = 'it is rusty'\n"
        "    notes.warn(f'No task takes {name} from the store, since {why}.')\n"
        "    raise InputError('not a warning')\n"
    )
    assert untranslated("new.py", ast.parse(code)) == [
        "new.py:2: 'it is rusty'",
        "new.py:3: ' from the store, since '",
    ]


def test_every_template_is_still_in_the_code() -> None:
    texts = {piece for module in sources().values() for _, piece in strings(module, errors=True)}
    pieces = set(map(tokens, (*texts, *BUILT)))
    dead = [
        f"{each.file} [{kind}]: {piece!r}"
        for kind, each in TEMPLATES
        for piece in each.english.pieces
        if not is_made_of(tokens(piece), pieces)
    ]
    assert not dead, "The code no longer says this. Reword or delete the template:\n" + "\n".join(dead)


def test_the_places_listed_as_wording_warnings_exist() -> None:
    gone = [
        f"{file}: {name}"
        for file, names in WORDING.items()
        for name in names.split()
        if file not in sources() or not any(name in names_of(node) for node in ast.walk(sources()[file]))
    ]
    assert not gone, "These were moved or renamed. Correct WORDING in this file:\n" + "\n".join(gone)


def test_a_translation_has_the_slots_of_its_template_once_each() -> None:
    wrong = [
        f"{each.file}: {each.english.pieces}"
        for _, each in TEMPLATES
        if Counter(each.translation.slots) != Counter(each.english.slots)
        or len(set(each.english.slots)) < len(each.english.slots)
    ]
    assert not wrong


def test_every_kind_is_defined_and_used_and_none_holds_itself() -> None:
    holds: dict[str, set[str]] = {kind: set() for kind in catalogue("ru")}
    for kind, each in TEMPLATES:
        holds[kind] |= {slot.kind for slot in each.english.slots} - {*KEPT, *FIGURES}
    assert set().union(*holds.values()) == holds.keys() - {WHOLE, "joint"}
    TopologicalSorter(holds).prepare()


SAMPLES = {"name": "Я", "names": "Я", "part": "Я", "node": "A1", "file": "я.csv", "key": "tasks > Я"}
SAMPLES |= {"word": "Я", "text": "Я", "rest": "Я", "n": "2", "size": "50h9"}


def phrases(kind: str) -> list[tuple[str, str]]:
    """English and Russian: every template of the kind, with every template of the kinds in its slots."""
    if kind in SAMPLES:
        return [(SAMPLES[kind], SAMPLES[kind])]
    found = []
    for each in catalogue("ru")[kind]:
        options = {slot: phrases(slot.kind) for slot in each.english.slots}
        for turn in range(max(map(len, options.values()), default=1)):
            english, russian = (
                {slot: pairs[turn % len(pairs)][side] for slot, pairs in options.items()} for side in (0, 1)
            )
            found.append((each.english.filled(english), each.translation.filled(russian)))
    return found


def test_no_template_is_hidden_by_another() -> None:
    hidden = {
        english: remark(english, "ru") for english, own in phrases("remark") if remark(english, "ru") != own
    }
    assert not hidden


# Keys of a study, and names of standards, formats and symbols.
NOTATION = re.compile(r"\b[a-z_]+(?: > [^;]+?)(?=;|\.$)|\binvestment\b|IDEF0|BPSim|\b(?:Ra|HB|kr)\b|\bA-?\d+")


@pytest.mark.parametrize("example", ["gearbox", "gearbox-idef0", "reducer"])
def test_the_examples_warn_in_russian_alone(example: str) -> None:
    path = ROOT / "repairsim" / "examples" / example / "study.yaml"
    in_season = "run.start=2029-09-10"
    study = repairsim.load(path, settings=[in_season, "run.length=5 d", "run.warmup=1 d"])
    warnings = repairsim.run(study, replications=1, workers=1).warnings
    ours = [NOTATION.sub("", re.sub(r"'.*?'(?!\w)", "", remark(each, "ru"))) for each in warnings]
    assert warnings
    assert [each for each in ours if re.search("[A-Za-z]{2}", each)] == []


@pytest.mark.parametrize(
    ("english", "russian"),
    [
        ("Assumed by default: the warm-up is 3 years.", "Принято по умолчанию: период разогрева — 3 г."),
        ("Assumed by default: the warm-up is 1.5 h.", "Принято по умолчанию: период разогрева — 1,5 ч."),
        (
            "In all but 'a', 'b': 'seat' needs an interference of 1,204.5 to 2e+03 µm.",
            "Во всех вариантах, кроме 'a', 'b': Соединению 'seat' нужен натяг от 1\u202f204,5 до 2e+03 мкм.",
        ),
        (
            "In 'v1.5': wear 2.0.csv: skipped lines 1, 2 and 4 more (totals).",
            "В варианте 'v1.5': wear 2.0.csv: пропущены строки 1, 2 и ещё 4 (итоги).",
        ),
        (
            "Assumed by default: no keyway; friction 0.08: 'hub'.",
            "Принято по умолчанию: шпоночного паза нет; коэффициент трения 0,08. Относится к: 'hub'.",
        ),
        (
            "Assumed by default: the gauge has no error: 'seat at Check', 'bore at Test'.",
            "Принято по умолчанию: средство измерения не имеет погрешности. Относится к: "
            "'seat' на операции 'Check', 'bore' на операции 'Test'.",
        ),
    ],
)
def test_our_own_fragments_are_translated_in_turn(english: str, russian: str) -> None:
    assert remark(english, "ru") == russian


@pytest.mark.parametrize(
    "name",
    [
        "3 years and 4 more",
        "1,200.5 h",
        "{name} {0} {",
        "fitter's bench",
        "fitters' bench",
        "the 'big' press",
        "'quoted'",
        'a "b" «c»',
        "Step 1: wash; dry. Then",
        "No task takes 'x' from the store.",
        "two\nlines \\1",
    ],
)
def test_names_stay_as_they_are(name: str) -> None:
    notes = Notes()
    notes.warn(f"No task takes '{name}' from the store.")
    notes.warn(f"The file uses XML prefixes that it does not declare: {quoted([name] * 3, 2)}.")
    notes.default("a count of 1", name)
    assert [remark(each, "ru") for each in gathered({name: notes.lines(), "other": []})] == [
        f"В варианте '{name}': Ни одна операция не берёт со склада '{name}'.",
        f"В варианте '{name}': В файле есть необъявленные префиксы XML: '{name}', '{name}' и ещё 1.",
        f"В варианте '{name}': Принято по умолчанию: количество — 1. Относится к: '{name}'.",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "",
        "Something new.",
        "In 'a': Something new.",
        "No task takes 'a' from the store. Something new.",
        "In 'a': Something new about 'b': No task takes 'c' from the store.",
        "Something new: a.csv: skipped line 1 (totals).",
        "Assumed by default: no keyway; something new: 'hub'.",
        "Assumed by default: the warm-up is 3 moons.",
        "Assumed by default: the gauge has no error: 'a', 'b at c'.",
    ],
)
def test_a_text_that_is_not_known_whole_stays_in_english(text: str) -> None:
    assert remark(text, "ru") == text


@pytest.mark.parametrize("lang", ["en", "de"])
def test_other_languages_get_the_text_itself(lang: str) -> None:
    assert remark("No task takes 'a' from the store.", lang) == "No task takes 'a' from the store."


@pytest.mark.parametrize(
    ("head", "item", "tail", "known"),
    [
        ("Assumed by default: a count of 1: ", "'Grind', ", "'Wash'.", True),
        ("Assumed by default: the gauge has no error: ", "'seat at Check at last', ", "'a at b'.", True),
        ("IDEF0 rule: a box needs a control, and none enters ", "A1 'Wash', ", "A2.", True),
        ("The study marks 9 figure(s) as assumptions, not measurements: ", "tasks > a. b; ", "c.", True),
        ("a.csv: line(s) ", "1, ", "2 have no date and were left out.", True),
        ("Assumed by default: a count of 1: ", "'Grind', ", "?", False),
        ("IDEF0 rule: a box needs a control, and none enters ", "A1 'a 'b', ", "?", False),
        ("The sizes of ", "a from ", "?", False),
        ("", "In 'a': ", "?", False),
        ("", "'", "", False),
    ],
)
def test_a_long_text_is_quick(head: str, item: str, tail: str, known: bool) -> None:
    text = head + item * (20_000 // len(item)) + tail
    started = time.process_time()
    assert (remark(text, "ru") != text) == known
    assert time.process_time() - started < 1
