"""YAML files as plain data that remembers its line numbers."""

from __future__ import annotations

import re
import warnings
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar, cast

from pydantic import BaseModel
from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError, YAMLWarning
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode

from processmodel.errors import InputError, Key
from processmodel.names import fold
from repairsim.files import read_text
from simulation.study.units import ROUND_THOUSANDS
from simulation.study.values import validated

Model = TypeVar("Model", bound=BaseModel)

MOST_CHARACTERS = 1_000_000
MOST_VALUES = 100_000  # aliases multiply, so a small file can stand for a huge one
MOST_EXPANDED = 5_000_000  # characters, for the same reason
DEEPEST = 40
_OF_ELEMENTS = (("tasks",), ("events",), ("gateways",), ("arrivals",))
_MONEY = re.compile(r"(?:\w+_)?(?:cost|price)|investment|unit_value")
_UNSEEN = str.maketrans("\u00a0\u2002\u2003\u2007\u2009\u202f", " " * 6, "\u200b\u200e\u200f\ufeff")
_QUOTED_PATH = re.compile(
    r'"[^"\n]{1,300}\.(?:bpmn2?|xml|idef0|idl|rsf|vsdx|drawio|csv|tsv|txt|xls[xm])"', re.I
)
_LONE_BACKSLASH = re.compile(r"(?<!\\)\\(?![\\/]|u[0-9a-fA-F]{4})")


@dataclass
class Document:
    file: str
    data: Any = None
    lines: dict[Key, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    settings: dict[Key, str] = field(default_factory=dict)  # values that came from outside the file
    expanded: int = 0  # characters of its keys and values, with the aliases written out

    def line_of(self, key: Key) -> int | None:
        """The line of a value, or of the nearest thing that encloses it."""
        return next((self.lines[key[:n]] for n in range(len(key), 0, -1) if key[:n] in self.lines), None)

    def validate(self, model: type[Model]) -> Model:
        try:
            return validated(model, self.data)
        except InputError as error:
            error.file, error.line = self.file, self.line_of(error.key)
            raise


def read(path: Path) -> Document:
    text, notes = read_text(path)
    document = parse(text, str(path))
    document.notes += notes
    return document


def parse(text: str, file: str) -> Document:
    document = Document(file)
    if len(text) > MOST_CHARACTERS:
        cause = f"this is longer than {MOST_CHARACTERS:,} characters"
        raise InputError(cause, "Move long lists of figures or dates to a CSV file.", file=file)
    if max(text.count(","), text.count("\n")) > MOST_VALUES:  # sooner than the parser would find it
        raise _too_much(file, None)
    text = _as_meant(text)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", YAMLWarning)  # an anchor's name may be used again
            root = _composed(text, file)
    except InputError:
        raise
    except (YAMLError, ValueError, OverflowError, AssertionError) as error:  # ruamel lets the last three out
        raise _syntax_error(error, text, file) from None
    if root is not None:
        document.data = _plain(root, (), document)
    return document


def _as_meant(text: str) -> str:
    """Without what editors and Windows habits put in, and YAML would refuse or read otherwise."""

    def as_path(found: re.Match[str]) -> str:
        return found[0].replace("\\", "\\\\") if _LONE_BACKSLASH.search(found[0]) else found[0]

    text = _QUOTED_PATH.sub(as_path, text.translate(_UNSEEN))
    return "\n".join(map(_without_tabs, text.split("\n")))


def _without_tabs(line: str) -> str:
    """Only a tab that indents a key leaves a doubt."""
    content = line.lstrip(" \t")
    indent = line[: -len(content)] if content and not content.startswith("#") else ""
    return indent + line[len(indent) :].replace("\t", " ")


def _composed(text: str, file: str) -> Node | None:
    try:
        return cast("Node | None", YAML(typ="safe", pure=True).compose(text))
    except RecursionError:
        raise _too_much(file, None) from None


def _too_much(file: str, line: int | None) -> InputError:
    cause = "the file is nested too deeply, holds too many values, or its aliases repeat too much"
    remedy = f"Keep it within {DEEPEST} levels and {MOST_VALUES:,} values, with the aliases written out."
    return InputError(cause, remedy, file=file, line=line)


def _syntax_error(error: Exception, text: str, file: str) -> InputError:
    if not isinstance(error, MarkedYAMLError) or error.problem_mark is None:
        return InputError("this is not YAML that can be read", "Save it as plain UTF-8 text.", file=file)
    line = error.problem_mark.line + 1
    remedy = "Check the indents and brackets there, and put quotes round a text that holds ': ' or ' #'."
    if "\t" in "".join(text.split("\n")[line - 1 : line]):
        remedy = "Use spaces, not tabs."
    elif text.lstrip().startswith("```"):
        remedy = "Delete the lines of ``` that came with the text."
    return InputError(f"this is not valid YAML: {error.problem}", remedy, file=file, line=line)


def _plain(node: Node, key: Key, document: Document) -> Any:
    document.lines.setdefault(key, node.start_mark.line + 1)
    document.expanded += len(node.value) + len(str(key[-1] if key else ""))
    if len(key) > DEEPEST or len(document.lines) > MOST_VALUES or document.expanded > MOST_EXPANDED:
        raise _too_much(document.file, document.lines[key])
    if isinstance(node, ScalarNode):
        document.notes += _money_doubts(node.value, key)
        return _text(node, document) if node.style else _scalar(node.value)
    if getattr(node, "flow_style", False):
        _refuse_cut_values(node, key, document)
    if isinstance(node, SequenceNode):
        return [_plain(item, (*key, index), document) for index, item in enumerate(node.value)]
    return _mapping(node, key, document)


def _mapping(node: Node, key: Key, document: Document) -> dict[str, Any]:
    inherited: dict[str, Any] = {}
    own: dict[str, Any] = {}
    seen: dict[str, int] = {}
    for name_node, value in node.value:
        line = name_node.start_mark.line + 1
        if not isinstance(name_node, ScalarNode):
            raise InputError("a key must be a name", "Put quotes round it.", file=document.file, line=line)
        name = _text(name_node, document)
        # Elements can have ids that differ only in case; the diagram decides whether two names are one.
        same = name if key[-1:] in _OF_ELEMENTS or key[-2:-1] == ("gateways",) else fold(name)
        if same in seen:
            cause = f"'{name}' is given twice, here and on line {seen[same]}"
            raise InputError(cause, "Keep one of the two.", file=document.file, line=line, key=key)
        seen[same] = document.lines[*key, name] = line
        data = _plain(value, (*key, name), document)
        sources = data if isinstance(data, list) else [data]
        if name == "<<" and all(isinstance(source, dict) for source in sources):
            for source in reversed(sources):
                inherited |= source
        else:
            own[name] = data
    return inherited | own


def _text(node: ScalarNode, document: Document) -> str:
    """Escapes in double quotes can spell what no file or report can hold."""
    text: str = node.value.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    if node.style == '"' and re.search(r"[\x00-\x08\x0b-\x1f]", text):
        cause = "a backslash inside double quotes has made a control character"
        raise InputError(cause, "Use single quotes.", file=document.file, line=node.start_mark.line + 1)
    return text


def _money_doubts(text: str, key: Key) -> list[str]:
    """Money seldom has three decimals, and in German 127.345 is thousands."""
    found = re.fullmatch(r"(?:[a-z]+ )?([1-9]\d{0,2}\.\d\d[1-9])(?: ?/.*)?", text)
    if found and any(_MONEY.fullmatch(str(part)) for part in key[-2:]):
        return [f"The amount {found[1]} was read with a decimal point; write thousands without one."]
    return []


def _scalar(text: str) -> Any:
    """Numbers, truth values and null as YAML 1.2 has them; dates and clock times stay text."""
    if text.lower() in ("", "~", "null"):
        return None
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    if re.fullmatch(r"[-+]?(0|[1-9][0-9]{0,30})", text):
        return int(text)
    if re.fullmatch(ROUND_THOUSANDS, text):
        return text  # only its key can tell whether 55.000 is in doubt, and a float would lose the zeros
    if re.fullmatch(r"[-+]?([0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=[eE]))([eE][-+]?[0-9]+)?", text):
        return float(text)
    return text


def _refuse_cut_values(node: Node, key: Key, document: Document) -> None:
    """Inside { } and [ ] a comma ends a value, even one in round brackets or in a number."""
    items = [item for pair in node.value for item in pair] if isinstance(node, MappingNode) else node.value
    texts = [item for item in items if isinstance(item, ScalarNode) and not item.style]
    gaps = {after.start_mark.index - before.end_mark.index for before, after in pairwise(items)}
    # In a list, [0,15] is two figures. Beside a wider separator, as in [0,5, 1,5], the comma is decimal.
    parted = isinstance(node, MappingNode) or max(gaps, default=0) > 1 or any(";" in t.value for t in texts)
    for item, following in zip(texts, [*texts[1:], None], strict=False):
        touching = following is not None and following.start_mark.index == item.end_mark.index + 1
        digits = r"\d" if parted else r"0\d"
        decimal = following and touching and _ends_whole(item.value) and re.match(digits, following.value)
        if decimal or item.value.count("(") > item.value.count(")"):
            brackets = "{ }" if isinstance(node, MappingNode) else "[ ]"
            raise InputError(
                f"'{item.value}' was cut apart at a comma, because inside {brackets} a comma ends a value",
                "Put the whole value in quotes, or write it on a line of its own without the brackets.",
                file=document.file,
                line=item.start_mark.line + 1,
                key=key,
            )


def _ends_whole(text: str) -> bool:
    """Whether decimals could follow: not after 0.5, 2027-05-10 or 12:00."""
    return bool(re.search(r"(?<![\d.:])(?<!\d-)\d+$", text[-40:]))
