"""Files that cannot be read get a reason, and damaged ones never a traceback."""

import random
import re

import pytest
from idef0_files import (
    DRAWIO_SHEET,
    IDL,
    RAMUS_BOXES,
    RAMUS_SECTORS,
    archive,
    cell,
    drawio,
    edge,
    ramus,
    text,
    visio,
)
from studies import line

import repairsim
from processmodel import idef0, packed
from processmodel.errors import InputError
from processmodel.idef0 import drawio as drawio_reader

FILES = {
    "text": text(">a:in a>b a>c b>d c>d d>b d>:out").encode(),
    "idl": IDL.encode(),
    "ramus": ramus(RAMUS_BOXES, RAMUS_SECTORS),
    "visio": visio(),
    "drawio": drawio({"Page": DRAWIO_SHEET}),
    "packed drawio": drawio({"Page": DRAWIO_SHEET}, packed=True),
}
OFFICE = b"\xd0\xcf\x11\xe0" + bytes(20)


@pytest.mark.parametrize(
    ("name", "data", "advice"),
    [
        ("m.dat", b"BPwin\0M\0" + bytes(50), "Export > IDL"),
        ("m.dat", OFFICE + "VisioDocument".encode("utf-16-le"), "save it as .vsdx"),
        ("m.vsd", OFFICE, "save it as .vsdx"),
        ("m.idl", b"module Bank { interface Account {}; };", "program source code"),
        ("m.idef0", b"model Plant\nfunc f(x)", "another modelling language"),
        ("m.rsf", b"\0\1\2\3\xff" * 9, "binary data"),
        ("m.rsf", archive({"word/document.xml": "<a/>"}), "not one of Ramus or Visio"),
        ("m.idef0", b"", "empty"),
        (
            "m.drawio",
            drawio({"P": [cell("a", "A", 0, 0), cell("b", "B", 200, 0), edge("a", "b")]}),
            "shows no IDEF0",
        ),
        ("m.drawio", drawio({"P": [cell("a", "A", 0, 0, style="shape=mxgraph.bpmn.task")]}), "BPMN modeller"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusal_says_what_to_do(tmp_path, name, data, advice):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match=re.escape(advice)) as caught:
        repairsim.read_model(tmp_path / name)
    assert caught.value.file.endswith(name)


def test_bpmn_is_left_to_its_own_reader():
    assert not idef0.recognises(line("a b").replace('name="a"', 'name="Clerk receives order"').encode())
    assert not idef0.recognises(drawio({"P": [cell("a", "A", 0, 0, style="shape=mxgraph.bpmn.task")]}))


@pytest.mark.parametrize("kind", FILES)
def test_the_name_of_a_file_does_not_matter(tmp_path, kind):
    (tmp_path / "model.bpmn").write_bytes(FILES[kind])
    kinds = [node.kind for node in repairsim.read_model(tmp_path / "model.bpmn").nodes.values()]
    assert kinds.count("task") == len(idef0.read(FILES[kind], "").leaves)


@pytest.mark.parametrize("kind", ["ramus", "packed drawio"])
def test_unpacked_size_is_capped(monkeypatch, kind):
    monkeypatch.setattr(packed, "MOST_UNPACKED", 1000)
    monkeypatch.setattr(drawio_reader, "MOST_UNPACKED", 1000)
    with pytest.raises(InputError, match="unpacks to more than"):
        idef0.read(FILES[kind], "model")


@pytest.mark.parametrize("box", [("", "Lost", 2, 5), (6, "Orphan", 99, -1), (6, "Own parent", 6, -1)])
def test_a_box_outside_the_tree_is_damage(box):
    with pytest.raises(InputError, match=f"damaged: the box '{box[1]}'"):
        idef0.read(ramus([*RAMUS_BOXES, box], RAMUS_SECTORS), "model")


def test_entities_are_refused():
    xml = '<!DOCTYPE t [<!ENTITY name "Wash">]><table>&name;</table>'
    members = {
        f"data/{name}.xml": xml for name in ("application_metadata", "attributes", "qualifiers", "elements")
    }
    with pytest.raises(InputError, match="declares XML entities"):
        idef0.read(archive(members), "model")


@pytest.mark.parametrize("kind", [kind for kind in FILES if kind != "text"])
def test_a_file_cut_short_is_refused(kind):
    data = FILES[kind].rstrip()
    for length in range(20, len(data), len(data) // 40):
        with pytest.raises(InputError):
            idef0.read(data[:length], "model")


@pytest.mark.parametrize("kind", FILES)
def test_damage_gives_a_model_or_a_reason(kind):
    rng, refused = random.Random(kind), 0
    for _ in range(150):
        data = bytearray(FILES[kind])
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data))
            data[at : at + rng.choice([0, 1, 1, 9])] = rng.choice(
                [b"", b"0", b"-", b"'", b"e", rng.randbytes(1)]
            )
        try:
            idef0.recognises(bytes(data))
            assert idef0.lower(idef0.read(bytes(data), "model")).nodes
        except InputError as error:
            assert error.remedy
            refused += 1
    assert refused > 15
