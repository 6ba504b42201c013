"""Ramus (.rsf): a ZIP archive of database tables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from processmodel.errors import damaged
from processmodel.idef0.assembly import assembled, tidy
from processmodel.idef0.junctions import Segment, followed
from processmodel.idef0.model import TOP, Box, End, Idef0Model, Side
from processmodel.model import Bounds
from processmodel.names import quoted
from processmodel.packed import Archive, number

MARK = "data/application_metadata.xml"
_SIDES: dict[str, Side] = {"0": "output", "1": "mechanism", "2": "input", "3": "control"}
_NOT_WORK = {"1001": "external party", "1002": "data store", "1003": "role"}
_LIVE = "2147483647"
_NONE = "-1"

Row = dict[str, str]


class _Tables:
    """Ids of attributes and qualifiers differ from file to file, so they are found by name."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._read: dict[str, list[Row]] = {}
        for name in ("attributes", "qualifiers", "elements"):
            if f"data/{name}.xml" not in archive:
                raise damaged(f"it lacks the table '{name}'")
        self._attributes = {row["ATTRIBUTE_NAME"]: row["ATTRIBUTE_ID"] for row in self.rows("attributes")}
        self.qualifiers = {row["QUALIFIER_ID"]: row for row in self.rows("qualifiers")}
        live = [row for row in self.rows("elements") if row["REMOVED_BRANCH_ID"] in ("", _LIVE)]
        self.elements = {row["ELEMENT_ID"]: row for row in live}
        texts = self.rows("Core/attribute_texts")
        self._texts = {(row["ELEMENT_ID"], row["ATTRIBUTE_ID"]): row["VALUE"] for row in texts}

    def rows(self, table: str) -> list[Row]:
        """Rows of later version branches come last, and so win. A null reads as empty text."""
        if table not in self._read and f"data/{table}.xml" in self._archive:
            root = self._archive.xml(f"data/{table}.xml")
            fields = {each.get("id"): each.get("name", "").upper() for each in root.iterfind("fields/field")}
            rows: list[Row] = [
                defaultdict(str, {fields.get(cell.get("id"), ""): cell.text or "" for cell in row})
                for row in root.iterfind("data/row")
            ]
            self._read[table] = sorted(rows, key=lambda row: number(row["VALUE_BRANCH_ID"]))
        return self._read.get(table, [])

    def by_element(self, table: str, attribute: str = "") -> dict[str, Row]:
        wanted = self._attributes.get(attribute)
        rows = [row for row in self.rows(table) if not attribute or row["ATTRIBUTE_ID"] == wanted]
        return {row["ELEMENT_ID"]: row for row in rows if row["ELEMENT_ID"] in self.elements}

    def column(self, table: str, column: str, attribute: str = "") -> dict[str, str]:
        return {id: row[column] for id, row in self.by_element(table, attribute).items()}

    def members(self, qualifier: str) -> list[str]:
        return [id for id, row in self.elements.items() if row["QUALIFIER_ID"] == qualifier]

    def name(self, id: str) -> str:
        if (element := self.elements.get(id)) is None:
            return ""
        attribute = self.qualifiers.get(element["QUALIFIER_ID"], {}).get("ATTRIBUTE_FOR_NAME", "")
        return tidy(self._texts.get((id, attribute)) or element["ELEMENT_NAME"])


def read(archive: Archive, file: str) -> Idef0Model:
    tables, notes = _Tables(archive), list[str]()
    base, qualifier = _largest_model(tables, notes)
    if tables.rows("branches"):
        notes.append("The file has several versions of the model; the latest was read.")
    types = tables.column("IDEF0/attribute_function_types", "TYPE")
    everything = list(_boxes(tables, base, qualifier))
    parents = {box.parent for box in everything}
    others = {b.id: b for b in everything if types.get(b.id) in _NOT_WORK and b.id not in parents}
    boxes = {box.id: box for box in everything if box.id not in others}
    notes += [
        f"The {_NOT_WORK[types[id]]} '{box.name}' is no activity; its arrows are taken to lead outside."
        for id, box in others.items()
    ]
    kinds = tables.column("IDEF0/attribute_decomposition_types", "TYPE")
    dfd = {id for id in boxes if id in parents and kinds.get(id) in ("1", "2")}
    if dfd:
        names = quoted(box.name for box in boxes.values() if box.id in dfd)
        notes.append(
            f"The data flow diagram of {names} is read as IDEF0, with every arrow into a box an input."
        )
    sectors = _Sectors(tables, base, boxes, {id: types[id] for id in others}, dfd)
    arrows = [
        each for each in followed(sectors.segments()) if each.source.box or each.target.box or each.labels
    ]
    if unnamed := sum(not arrow.labels for arrow in arrows):
        notes.append(f"{unnamed} arrow(s) have no name. Free text lying beside an arrow is not read as one.")
    return assembled("Ramus", file, boxes.values(), arrows, notes)


def _largest_model(tables: _Tables, notes: list[str]) -> tuple[str, str]:
    """Its base element, and the qualifier of its boxes."""
    bases = tables.column("Core/attribute_longs", "VALUE", "F_BASE_FUNCTION_QUALIFIER_ID")
    names = {id: row["QUALIFIER_NAME"] for id, row in tables.qualifiers.items()}
    models = [(id, each) for id, each in bases.items() if names.get(each) not in (None, "F_BASE_FUNCTIONS")]
    models = sorted((m for m in models if tables.members(m[1])), key=lambda m: -len(tables.members(m[1])))
    if len(models) > 1:
        notes.append(
            f"The file holds {len(models)} models. The largest, '{names[models[0][1]]}', was read, and not "
            f"{quoted(names[each] for _, each in models[1:])}; to use another, export it from Ramus as IDL."
        )
    return models[0] if models else ("", _NONE)


def _boxes(tables: _Tables, base: str, qualifier: str) -> Iterator[Box]:
    tree, places = (
        tables.by_element("Core/attribute_hierarchicals"),
        tables.by_element("IDEF0/attribute_rectangles"),
    )
    members = tables.members(qualifier)
    previous = {id: tree[id]["PREVIOUS_ELEMENT_ID"] for id in members if id in tree}
    for id in sorted(members, key=lambda id: _steps_back(id, previous)):
        parent = tree[id]["PARENT_ELEMENT_ID"] if id in tree else _NONE
        box = Box(id, tables.name(id), "", TOP if parent in (base, _NONE, "") else parent)
        if place := places.get(id):
            box = replace(box, bounds=Bounds(*(number(place[key]) for key in ("X", "Y", "WIDTH", "HEIGHT"))))
        yield box


def _steps_back(id: str, previous: dict[str, str]) -> int:
    seen = set()
    while id in previous and id not in seen:
        seen.add(id)
        id = previous[id]
    return len(seen)


class _Sectors:
    """Ends with one crosspoint are connected, on a sheet and across levels alike."""

    def __init__(
        self, tables: _Tables, base: str, boxes: dict[str, Box], others: dict[str, str], dfd: set[str]
    ) -> None:
        self._tables, self._base, self._boxes, self._others, self._dfd = tables, base, boxes, others, dfd
        self._streams = tables.column("Core/attribute_other_elements", "OTHER_ELEMENT", "F_SECTOR_STREAM")
        self._stream_names = tables.column("Core/attribute_texts", "VALUE", "F_STREAM_NAME")
        self._shown = tables.column("IDEF0/attribute_sectors", "ALTERNATIVE_TEXT")
        self._contents: dict[str, list[str]] = defaultdict(list)
        for row in tables.rows("IDEF0/attribute_any_to_any_elements"):
            self._contents[row["ELEMENT_ID"]].append(tables.name(row["OTHER_ELEMENT"]))

    def segments(self) -> Iterator[Segment]:
        tables = self._tables
        sheets = {box.parent for box in self._boxes.values()}
        starts = tables.by_element("IDEF0/attribute_sector_borders", "F_SECTOR_BORDER_START")
        ends = tables.by_element("IDEF0/attribute_sector_borders", "F_SECTOR_BORDER_END")
        owners = tables.column("Core/attribute_other_elements", "OTHER_ELEMENT", "F_FUNCTION_SECTOR")
        for id, owner in owners.items():
            if (sheet := TOP if owner == self._base else owner) in sheets:
                source = self._end(starts.get(id), sheet, f"start of {id}", "output")
                role = id in starts and _NOT_WORK.get(self._others.get(starts[id]["FUNCTION"], "")) == "role"
                target = self._end(ends.get(id), sheet, f"end of {id}", "mechanism" if role else "input")
                label = self._label(id) or (tables.name(starts[id]["FUNCTION"]) if role else "")
                yield Segment(sheet, source, target, label)

    def _label(self, id: str) -> str:
        stream = self._streams.get(id, "")
        contents = ", ".join(dict.fromkeys(name for name in self._contents.get(stream, ()) if name))
        return tidy(self._shown.get(id, "")) or tidy(self._stream_names.get(stream, "")) or contents

    def _end(self, row: Row | None, sheet: str, own: str, usual: Side) -> End | str:
        if row is None:
            return End("loose", usual, port=own)
        port = row["CROSSPOINT"] if row["CROSSPOINT"] not in (_NONE, "") else own
        tunnel, box = row["TUNNEL_SOFT"] not in ("0", ""), row["FUNCTION"]
        if row["BORDER_TYPE"] in _SIDES:
            return End("border", _SIDES[row["BORDER_TYPE"]], "", port, tunnel)
        if box in self._boxes and self._boxes[box].parent == sheet:
            side = usual if sheet in self._dfd else _SIDES.get(row["FUNCTION_TYPE"], usual)
            return End("box", side, box, port, tunnel)
        if box in self._others:
            return End("border", "input" if usual == "output" else "output", "", own, tunnel=True)
        return port if box in (_NONE, "") and port != own else End("loose", usual, port=own)
