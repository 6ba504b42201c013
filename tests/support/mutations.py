"""Our own diagrams, studies, tables and expressions, spoilt at random, and what the commands say to them."""

import io
import random
import re
import shutil
import zipfile
from pathlib import Path

import idef0_files
from commands import repairsim_command

from repairsim import examples

DOCS = Path(__file__).resolve().parents[2] / "docs" / "examples"
SHORT = (
    "--json",
    "--workers",
    1,
    "--set",
    "run={length: 3 d, warmup: 0 d, replications: 1, start: 2018-09-03}",
)
CALCULATIONS = {
    "coupling-chain": "chain", "seal-chain": "misalignment", "coupling-hub": "press-fit",
    "housing": "locating", "oil-filters": "spare-parts", "flange-restoration": "restoration",
    "harvester-year": "effect", "output-shaft": "shaft", "flange-gauges": "gauge-cost",
}  # fmt: skip
ODD = [
    "", "0", "-1", "1", "0.5", "1e-300", "1e-9", "1e14", "1e400", "nan", "inf", "1,500", "²", "٣", "x", "Я",
    "null", "true", "[]", "{}", "[1, 2]", "[[1]]", "{a: 1}", "0 h", "100%", "0%", "0h9", "1/0", "otherwise",
    "normal(0, 0)", "weibull(1 h, 0.001)", "(", "'", '"', "&", "<", "*a", "\\", "\0", "01/02/2026",
]  # fmt: skip
_EXTREMES = ["0", "1", "0.001", "1000", "1e-9", "1e-300", "1e9", "9e14"]
_VALUE = r"(?<=: )[^{}\n#]+?(?=, \w+:|[}\n]| +#)"
_PIECES = (r"-?\d+(?:\.\d+)?", r"[^\W\d]\w*", r"(?m)^.*\n")
_IN_XML = (*_PIECES[:2], r'(?<==")[^"]*', r'(?<=Ref=")[^"]*', r"<[^<>]*/>", r"(?<=>)[^<>\s][^<>]*")
_TERMS = ["flange.size", "flange.ok", "flange.over", "flange.reading", "0", "1", "99,9", "1e14", "-2", "0.5"]
_FORMS = [f"{{}} {sign} {{}}" for sign in ("+", "-", "*", "/", "**", "<", "≥", "==", "and", "or")]
_FORMS += ["({})", "not {}", "sqrt({})", "max({}, {})", "abs({})", "({} if flange.ok else {})"]


def spoilt(text, rng, patterns=_PIECES):
    """With up to three pieces dropped, doubled, or replaced by another such piece or by an odd one."""
    for _ in range(rng.choice((1, 1, 2, 3))):
        if pieces := list(re.finditer(rng.choice(patterns), text)):
            piece, other = rng.choice(pieces), rng.choice(pieces)[0]
            new = rng.choice(["", piece[0] * 2, other, other, rng.choice(ODD), rng.choice(ODD)])
            text = text[: piece.start()] + new + text[piece.end() :]
    return text


def _spoilt_yaml(text, rng):
    """Half the time only a figure changes, which gets furthest past the door."""
    if rng.random() < 0.5:
        return spoilt(text, rng, (*_PIECES, _VALUE))
    figure = rng.choice(list(re.finditer(r"(?<![\w.])\d+(?:\.\d+)?", text)))
    return text[: figure.start()] + rng.choice(_EXTREMES) + text[figure.end() :]


def _spoilt_archive(data, rng):
    with zipfile.ZipFile(io.BytesIO(data)) as packed:
        members = {name: packed.read(name).decode() for name in packed.namelist()}
    name = rng.choice(sorted(members))
    return idef0_files.archive(members | {name: spoilt(members[name], rng, _IN_XML)})


def _saved(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def _some_command(path, rng):
    outputs = [("draw", "--out", path.with_name("out.svg")), ("convert", "--out", path.with_name("out.bpmn"))]
    name, *options = rng.choice([("run", *SHORT), ("run", *SHORT), ("check", "--json"), *outputs])
    return name, path, *options


def bpmn(folder, rng):
    source = rng.choice([DOCS / "flange.bpmn", *sorted(examples.folder("gearbox").parent.glob("*/*.bpmn"))])
    text = source.read_text(encoding="utf-8")
    if rng.random() < 0.4:  # another kind of node, in its opening and closing tags alike
        tags = sorted(set(re.findall(r"<(?:\w+:)?(\w*(?:Event|Gateway|[tT]ask|subProcess))\b", text)))
        others = ["inclusiveGateway", "eventBasedGateway", "boundaryEvent", "callActivity", "receiveTask"]
        text = re.sub(rf"(?<=[<:/]){rng.choice(tags)}\b", rng.choice(tags + others), text)
    return _some_command(_saved(folder / "model.bpmn", spoilt(text, rng, _IN_XML)), rng)


def idef0(folder, rng):
    text = (examples.folder("gearbox-idef0") / "overhaul.idef0").read_text(encoding="utf-8")
    drawio = idef0_files.drawio({"A0": idef0_files.DRAWIO_SHEET}).decode()
    ramus = idef0_files.ramus(idef0_files.RAMUS_BOXES, idef0_files.RAMUS_SECTORS)
    files = {
        "model.idef0": spoilt(text, rng, (*_PIECES[1:], r"(?m)^\w.*?(?= re| pro)", r"(?<=es )\w.*")),
        "model.idl": spoilt(idef0_files.IDL, rng),
        "model.drawio": spoilt(drawio, rng, _IN_XML),
        "model.vsdx": _spoilt_archive(idef0_files.visio(), rng),
        "model.rsf": _spoilt_archive(ramus, rng),
    }
    name = rng.choice(sorted(files))
    return _some_command(_saved(folder / name, files[name]), rng)


def study(folder, rng):
    shutil.copytree(examples.folder(rng.choice(examples.names())), folder, dirs_exist_ok=True)
    path = folder / examples.STUDY
    text = re.sub(r"(?m)(^| +)#.*", "", path.read_text(encoding="utf-8"))
    text = text if rng.random() < 0.2 else text.split("\nscenarios:")[0]
    _saved(path, _spoilt_yaml(text, rng))
    return ("run", path, *SHORT) if rng.random() < 0.8 else ("check", path, "--json")


def calculation(folder, rng):
    name = rng.choice(sorted(CALCULATIONS))
    text = re.sub(r"(?m)(^| +)#.*", "", (DOCS / f"{name}.yaml").read_text(encoding="utf-8"))
    path = _saved(folder / "task.yaml", _spoilt_yaml(text, rng))
    return "calc", CALCULATIONS[name], path, "--json"


def _flange_study(folder, text):
    shutil.copy(DOCS / "flange.bpmn", folder)
    return "run", _saved(folder / "study.yaml", f"format: 1\nmodel: flange.bpmn\n{text}"), *SHORT


def table(folder, rng):
    rows = "".join(f"{n};0{n}.09.2018 08:30;{n},5\n" for n in range(1, 6))
    _saved(folder / "log.csv", spoilt(f"Log\n№;Date;t, h\n{rows}Total;;17,5\n", rng, (*_PIECES, r"[;,.\n]")))
    dates = "arrivals: {Received: {dates: {data: log.csv}}}"
    return _flange_study(folder, rng.choice([dates, "tasks: {Grind: {time: {data: log.csv}}}"]))


def _formula(rng, depth):
    if not depth or rng.random() < 0.2:
        return rng.choice(_TERMS if rng.random() < 0.2 else [_TERMS[0], *_TERMS[3:]])
    form = rng.choice(_FORMS if rng.random() < 0.4 else _FORMS[:5])
    return form.format(_formula(rng, depth - 1), _formula(rng, depth - 1))


def expression(folder, rng):
    condition, factor = f"{_formula(rng, 2)} < {_formula(rng, 2)}", "1"
    if rng.random() < 0.4:
        condition, factor = "flange.ok", _formula(rng, 3)
    if rng.random() < 0.4:
        condition = spoilt(condition, rng, (*_PIECES[:2], r"\W"))
    text = f"""
dimensions: {{flange: 100h10}}
tasks: {{Inspect: {{time: 5 min, inspects: {{flange: {{}}}}}}}}
arrivals: {{Received: {{fleet: 3, life: 9 h, life_factor: '{factor}'}}}}
gateways: {{Verdict: {{good: '{condition.replace("'", "''")}', scrap: otherwise}}}}
"""
    return _flange_study(folder, text)


KINDS = {kind.__name__: kind for kind in (bpmn, idef0, study, calculation, table, expression)}


def outcome(kind, seed, folder):
    return repairsim_command(*KINDS[kind](folder, random.Random(f"{kind} {seed}")))
