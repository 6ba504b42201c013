"""IDL, the text that BPwin, AllFusion and Ramus export."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from networkx.utils import UnionFind

from processmodel.errors import damaged
from processmodel.idef0.assembly import assembled, tidy
from processmodel.idef0.junctions import Segment, followed
from processmodel.idef0.model import TOP, Box, End, Idef0Model, Side
from processmodel.idef0.ports import matched
from processmodel.model import Bounds

_TOKEN = re.compile(r"'(?:\\.|[^'\\])*'|\([^()';]*;?[^()';]*\)|[^';{}(]+|.", re.DOTALL)
_SIDES: dict[str, Side] = {"I": "input", "C": "control", "O": "output", "M": "mechanism"}
_BLOCK = re.compile(r"(MODEL|DIAGRAM|BOX(?=\s*\d)|ARROWSEG)\s*(.*)")
_CLOSERS = {"ENDMODEL": "MODEL", "ENDDIAGRAM": "DIAGRAM", "ENDBOX": "BOX", "ENDSEG": "ARROWSEG"}
_HOLDERS = {"MODEL": "KIT", "DIAGRAM": "MODEL", "BOX": "DIAGRAM", "ARROWSEG": "DIAGRAM"}
_QUERIED = "?"  # stands for {LWI Q}: a tunnel that the author has not confirmed


@dataclass(frozen=True)
class _Statement:
    words: str
    text: str  # what it has in quotes
    line: int


@dataclass(eq=False)
class _Block:
    kind: str
    name: str
    line: int
    statements: list[_Statement] = field(default_factory=list)
    blocks: list[_Block] = field(default_factory=list)

    def get(self, pattern: str) -> _Statement | None:
        return next((each for each in self.statements if re.match(pattern, each.words)), None)

    def text(self, keyword: str) -> str:
        return found.text if (found := self.get(f"{keyword}$")) else ""

    def inside(self, kind: str) -> list[_Block]:
        return [each for each in self.blocks if each.kind == kind]


def looks_like(text: str) -> bool:
    return re.match(r"\s*(KIT\s*;|IDL\s+VERSION)", text) is not None


def read(text: str, file: str, notes: list[str]) -> Idef0Model:
    models = sorted(_kit(text).blocks, key=lambda m: -sum(len(each.inside("BOX")) for each in m.blocks))
    if len(models) > 1:
        notes.append(f"The file holds {len(models)} models. Only the largest, '{models[0].name}', was read.")
    diagrams = models[0].blocks if models else []
    sheets = _Sheets([each for each in diagrams if each.name.startswith("GRAPHIC") and each.inside("BOX")])
    notes += [f"No box refers to the diagram {_node(each)}, so it is left out." for each in sheets.unused]
    arrows = matched(followed(sheets.segments), {box.id: box.name for box in sheets.boxes}, notes)
    return assembled("IDL", file, sheets.boxes, arrows, notes)


def _statements(text: str) -> Iterator[_Statement]:
    """A statement may wrap anywhere, even inside a number, so line ends count for nothing."""
    words, strings = "", list[str]()
    depth, line, first = 0, 1, 0
    for token in _TOKEN.findall(text):
        if not first and token.strip():
            first = line + token[: -len(token.lstrip())].count("\n")
        line, token = line + token.count("\n"), token.replace("\n", "")
        if token == "'":
            raise damaged("a quoted text never ends", line)
        depth += (token == "{") - (token == "}")
        if depth or token == "}":
            words += _QUERIED * (token.split() == ["LWI", "Q"])
        elif token == ";":
            yield _Statement(" ".join(words.upper().split()), _plain("'".join(strings)), first)
            words, strings, first = "", [], 0
        elif token.startswith("'"):
            strings.append(token[1:-1])
        else:
            words += token


def _plain(text: str) -> str:
    return tidy(re.sub(r"\\(['\\])", r"\1", re.sub(r"\{LWI[^{}]*\}", "", text)).replace("<CR>", " "))


def _kit(text: str) -> _Block:
    open_blocks = [_Block("KIT", "", 1)]
    for each in _statements(text):
        current, opening = open_blocks[-1], _BLOCK.fullmatch(each.words)
        if each.words == "ENDKIT" and len(open_blocks) == 1:
            return current
        if opening and _HOLDERS[opening[1]] == current.kind:
            open_blocks.append(_Block(opening[1], opening[2] or each.text, each.line))
            current.blocks.append(open_blocks[-1])
        elif _CLOSERS.get(each.words) == current.kind:
            open_blocks.pop()
        elif each.words in (*_CLOSERS, "ENDKIT") or (opening and opening[1] != "MODEL"):
            raise damaged(f"'{each.words[:40]}' is out of place", each.line)
        else:
            current.statements.append(each)
    raise damaged("it is cut short, before ENDKIT", text.count("\n") + 1)


def _node(diagram: _Block) -> str:
    return diagram.name.removeprefix("GRAPHIC").strip()


class _Sheets:
    def __init__(self, diagrams: list[_Block]) -> None:
        self.unused = sorted(diagrams, key=lambda each: not _node(each).endswith("-0"))
        self.boxes: list[Box] = []
        self.segments: list[Segment] = []
        pending = [(TOP, self.unused.pop(0))] if diagrams else []
        for sheet, diagram in pending:
            ids: dict[int, str] = {}
            for block in sorted(diagram.inside("BOX"), key=_index):
                if _index(block) in ids:
                    raise damaged(f"there are two of BOX {block.name}", block.line)
                ids[_index(block)] = id = str(len(self.boxes) + 1)
                node = _node_of(block, diagram)
                shown = node if re.fullmatch(r"[A-Z]+\d[\d.]*", node) else ""
                self.boxes.append(Box(id, block.text("NAME"), shown, sheet, _bounds(block), block.line))
                if child := next((each for each in self.unused if _node(each) == node), None):
                    self.unused.remove(child)
                    pending.append((id, child))
            self.segments += _Arrows(sheet, diagram, ids).segments


def _index(block: _Block) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", block.name):
        raise damaged(f"'{block.name[:40]}' is not the number of a {block.kind}", block.line)
    return int(block.name)


def _node_of(box: _Block, diagram: _Block) -> str:
    if reference := box.get(r"DETAIL\s*REFERENCE\s*N\b"):
        return reference.words.split()[-1]
    return re.sub(r"(?<=\D)-?0$", "", _node(diagram)) + box.name


def _bounds(box: _Block) -> Bounds | None:
    corners = re.findall(r"\(([^()]*)\)", found.words if (found := box.get(r"BOX\s*COORD")) else "")
    pairs = [each.replace(",", ".").split(";") if ";" in each else each.split(",") for each in corners]
    try:
        (left, bottom), (right, top) = ([float(value.replace(" ", "")) for value in pair] for pair in pairs)
    except ValueError:
        return None
    return Bounds(min(left, right), min(top, bottom), abs(right - left), abs(bottom - top))


class _Arrows:
    def __init__(self, sheet: str, diagram: _Block, boxes: dict[int, str]) -> None:
        self._sheet, self._boxes = sheet, boxes
        blocks = {_index(each): each for each in diagram.inside("ARROWSEG")}
        if len(blocks) < len(diagram.inside("ARROWSEG")):
            raise damaged("two arrow segments of this diagram have one number", diagram.line)
        self._known = set(blocks)
        self._junctions: UnionFind[str] = UnionFind()
        ends = {at: (self._end(each, "SOURCE"), self._end(each, "SINK")) for at, each in blocks.items()}
        self.segments = [
            Segment(sheet, self._met(source), self._met(sink), blocks[at].text("LABEL"), blocks[at].line)
            for at, (source, sink) in ends.items()
        ]

    def _met(self, end: End | str) -> End | str:
        return str(self._junctions[end]) if isinstance(end, str) else end

    def _end(self, segment: _Block, role: str) -> End | str:
        if (statement := segment.get(role)) is None:
            raise damaged(f"ARROWSEG {segment.name} has no {role}", segment.line)
        words, own = statement.words.removeprefix(role), f"{role} {_index(segment)}"
        tunnel = "TUNNEL" in words and _QUERIED not in words
        words = re.sub(r"TUNNEL|\?|\(.*", "", words).strip()
        if found := re.fullmatch(r"BOX ?([0-9]{1,9}) ?([ICOM]) ?([0-9]*)", words):
            if int(found[1]) not in self._boxes:
                raise damaged(f"an arrow meets BOX {found[1]}, which is not on its diagram", statement.line)
            port = found[2] + found[3] if found[3] else own
            return End("box", _SIDES[found[2]], self._boxes[int(found[1])], port, tunnel)
        if found := re.fullmatch(r"(?:BORDER)? ?(?:([ICOM]) ?([0-9]+))?", words):
            port = found[1] + found[2] if found[1] else f"{self._sheet} {own}"
            return End("border", _SIDES[found[1] or "O"], "", port, tunnel)
        if found := re.fullmatch(r"(?:BRANCH|JOIN)((?:[ ,]*[0-9]{1,9}\b)*)", words):
            met = [int(each) for each in re.findall(r"[0-9]+", found[1])]
            if not self._known.issuperset(met):
                raise damaged("an arrow forks or joins with a segment that is not there", statement.line)
            self._junctions.union(own, *(f"{'SINK' if role == 'SOURCE' else 'SOURCE'} {at}" for at in met))
            return own
        raise damaged(f"'{statement.words[:60]}' is not an end of an arrow", statement.line)
