import io
import re
import sys
import zipfile
from itertools import count, pairwise

import pytest
from bpmn_xml import checked, definitions, diagram, edge, flows, noted, process, read, refusal, shape
from hypothesis import given, settings
from hypothesis import strategies as st

import bpmn
from processmodel.errors import InputError

RUSSIAN, GERMAN = "Шлифовать фланец и вал", "Gehäuse prüfen, Maße à 5 €"


def saved(name, encoding, declared):
    declaration = f'<?xml version="1.0" encoding="{declared}"?>' if declared else ""
    return (declaration + definitions(process(f'<task id="t" name="{name}"/>'))).encode(encoding)


@pytest.mark.parametrize(
    ("name", "encoding", "declared", "note"),
    [
        (RUSSIAN, "utf-8", "", False),
        (RUSSIAN, "utf-8-sig", "UTF-8", False),
        (RUSSIAN, "utf-8", "utf-16", True),
        (RUSSIAN, "utf-8", "windows-1251", True),
        (RUSSIAN, "utf-16", "UTF-8", False),
        (RUSSIAN, "utf-16-be", "UTF-16", False),
        (RUSSIAN, "utf-16-le", "", False),
        (RUSSIAN, "utf-32", "", False),
        (RUSSIAN, "cp1251", "windows-1251", False),
        (RUSSIAN, "cp1251", "UTF-8", True),
        (RUSSIAN, "cp1251", "ISO-8859-1", True),
        (RUSSIAN, "cp1251", "no-such-code", True),
        (RUSSIAN, "cp1251", "base64", True),
        (RUSSIAN, "cp1251", "", True),
        ("РЕМОНТ КОРОБКИ ПЕРЕДАЧ", "cp1251", "", True),
        (RUSSIAN, "koi8-r", "KOI8-R", False),
        (RUSSIAN, "cp866", "", True),
        (GERMAN, "cp1252", "ISO-8859-1", False),
        (GERMAN, "cp1252", "UTF-8", True),
        ("Łożysko", "iso8859-2", "ISO-8859-2", False),
        ("修理", "shift_jis", "Shift_JIS", False),
    ],
)
def test_encodings(name, encoding, declared, note):
    model = bpmn.read(saved(name, encoding, declared), "C:\\shop\\ремонт.bpmn")
    assert (model.nodes["t"].name, model.name, bool(model.notes)) == (name, "ремонт", note)


def test_one_bad_byte_does_not_turn_utf8_into_a_code_page():
    model = bpmn.read(saved(RUSSIAN + "?", "utf-8", "").replace(b"?", b"\xff"), "f")
    assert model.nodes["t"].name == RUSSIAN + "\ufffd"
    assert noted(model, "damaged")


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_line_numbers_whatever_the_line_ends(end):
    text = '\n<?xml version="1.0"?>\n<!DOCTYPE definitions>\n' + definitions(process('<task id="t"/>'))
    assert bpmn.read(text.replace("\n", end).encode(), "f").nodes["t"].line == 5


@pytest.mark.parametrize(
    "root",
    [
        'p:definitions xmlns:p="http://www.omg.org/spec/BPMN/20100524/MODEL"',
        'p:definitions xmlns:p="http://schema.omg.org/spec/BPMN/2.0"',
        "p:definitions",
    ],
)
def test_any_prefix_declared_or_not(root):
    text = f'<{root}><p:process id="P"><p:task id="t" xsi:type="y"/></p:process></p:definitions>'
    assert list(bpmn.read(text.encode(), "f").nodes) == ["t"]


def test_bare_ampersands_and_control_characters():
    condition = "<conditionExpression><![CDATA[a && b]]></conditionExpression>"
    flow = f'<sequenceFlow sourceRef="t" targetRef="t">{condition}</sequenceFlow>'
    model = read(process(f'<task id="t" name="Wash & dry\x0b&#xB;&amp;&nbsp;oil"/>{flow}'))
    assert (model.nodes["t"].name, model.flows[0].condition) == ("Wash & dry & oil", "a && b")
    assert len(model.notes) == 2


@pytest.mark.parametrize("form", ["&#{};", "&#{:03};", "&#x{:X};"])
def test_references_to_control_characters(form):
    name = "".join(map(form.format, range(32)))
    assert read(process(f'<task id="t" name="a{name}b{form.format(33)}"/>')).nodes["t"].name == "a b!"


def test_no_break_spaces_between_attributes():
    assert read(process('<task\u00a0id="t"\u00a0name="Wash"/>')).nodes["t"].name == "Wash"


def archive(*members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as zipped:
        for member in members:
            zipped.writestr(member, "x")
    return packed.getvalue()


@pytest.mark.parametrize(
    ("data", "word"),
    [
        (b"", "empty"),
        (b" \r\n", "empty"),
        (b"<mxfile><diagram/></mxfile>", "draw.io"),
        (b'<Package xmlns="http://www.wfmc.org/2008/XPDL2.1"/>', "XPDL"),
        (archive("ModelInfo.xml", "1.diag"), "Bizagi"),
        (archive("visio/document.xml"), "Visio"),
        (archive("a.bpmn"), "ZIP"),
        (b"<VisioDocument/>", "Visio"),
        (b'<definitions xmlns="https://www.omg.org/spec/DMN/20191111/MODEL/"/>', "DMN"),
        (b"<!DOCTYPE html><html><br>", "web page"),
        (b"%PDF-1.7", "PDF"),
        (b'{"a": 1}', "JSON"),
        (bytes(range(256)), "not XML"),
        (b"<order/>", "<order>"),
        (b"<definitions><process></definitions>", "XML is broken"),
        (definitions(process('<task id="t"/>')).encode()[:-20], "cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_are_named(data, word):
    assert word in refusal(data).cause


def test_entities_are_never_read(tmp_path):
    other = tmp_path / "other.txt"
    other.write_text("outside")
    body = definitions(process('<task id="t" name="&e;"/>'))
    for entity in ('"inside"', f'SYSTEM "{other.as_uri()}"'):
        assert "entities" in refusal(f"<!-- -->\n<!DOCTYPE d [<!ENTITY e {entity}>]>{body}".encode()).cause


def test_an_outer_dtd_is_not_loaded(tmp_path):
    dtd = tmp_path / "outer.dtd"
    dtd.write_text('<!ENTITY e "outside">')
    text = f'<!DOCTYPE definitions SYSTEM "{dtd.as_uri()}">' + definitions(
        process('<task id="t" name="&e;"/>')
    )
    assert bpmn.read(text.encode(), "f").nodes["t"].name == "&e;"


def nested(depth):
    return process("".join(f'<subProcess id="s{n}">' for n in range(depth)) + "</subProcess>" * depth)


def test_nesting_has_a_limit():
    assert len(read(nested(190)).nodes) == 190
    assert all("nested" in refusal(nested(depth)).cause for depth in (210, 20_000))


def test_size_has_limits():
    assert "50 MB" in refusal(b"<" + bytes(50_000_000)).cause
    assert "100,000 elements" in refusal(process("<task/>" * 100_001)).cause


def line_of(count, ends):
    ids = [f"t{n}" for n in range(count)]
    pairs = [f"{a}>{b}" for a, b in pairwise(ids)]
    arrows = flows(*pairs) if ends else re.sub(r' \w+Ref="\w+"', "", flows(*pairs))
    shapes = (shape(id, 150 * n, 0) for n, id in enumerate(ids))
    edges = (edge(f"t{n}_t{n + 1}", (150 * n + 100, 40), (150 * n + 150, 40)) for n in range(count - 1))
    return definitions(
        process("".join(f'<task id="{id}"/>' for id in ids) + arrows) + diagram(*shapes, *edges)
    )


@pytest.mark.parametrize("ends", [True, False])
def test_work_grows_in_step_with_size(ends):
    def lines_run(size):
        data, lines, earlier = line_of(size, ends).encode(), count(), sys.gettrace()

        def trace(*_):
            next(lines)
            return trace

        sys.settrace(trace)
        try:
            model = bpmn.read(data, "f")
        finally:
            sys.settrace(earlier)
        assert len(model.flows) == size - 1
        return next(lines)

    small = lines_run(100)
    assert small < lines_run(800) < 8.5 * small


SAMPLE = definitions(
    """<collaboration><participant id="one" processRef="P"/><participant id="two" processRef="Q"/>
    <participant id="far"/><messageFlow id="m" sourceRef="a" targetRef="far"/></collaboration>"""
    + process(f"""<laneSet><lane id="l" name="L"><flowNodeRef>a</flowNodeRef></lane></laneSet>
        <startEvent id="s"/><task id="a"/>
        <exclusiveGateway id="g" default="g_sub"/><boundaryEvent id="b" attachedToRef="sub"/>
        <subProcess id="sub"><startEvent id="in"/><task id="c"/><boundaryEvent id="bc" attachedToRef="c"/>
        {flows("in>c")}</subProcess>{flows("s>a", "a>g", "g>sub", "g>a", "b>a")}""")
    + process('<laneSet><lane id="k"/></laneSet><callActivity id="q" calledElement="P"/>', "Q")
    + diagram(
        shape("a", 0, 0), shape("sub", 200, 0), shape("b", 220, 62, 36, 36), edge("b_a", (220, 80), (0, 0))
    )
)
PIECES = re.split(r'((?<=")\w+(?=")|(?<=<)\w+(?= [^<>]*/>))', SAMPLE)
WORDS = st.sampled_from([*sorted(set(PIECES[1::2])), "", "gone"])


def outcome(data):
    try:
        return checked(bpmn.read(data, "f")).nodes
    except InputError as error:
        return error.cause and error.remedy and error.file


@settings(max_examples=500)
@given(st.dictionaries(st.integers(0, len(PIECES) // 2 - 1), WORDS, min_size=1, max_size=5))
def test_changed_ids_and_tags_give_a_sound_model_or_a_refusal(changes):
    pieces = list(PIECES)
    for index, word in changes.items():
        pieces[2 * index + 1] = word
    assert outcome("".join(pieces).encode())


@settings(max_examples=200)
@given(st.integers(0, len(SAMPLE)), st.integers(0, 60), st.binary(max_size=4))
def test_damaged_bytes_give_a_sound_model_or_a_refusal(start, length, noise):
    data = SAMPLE.encode()
    assert outcome(data[:start] + noise + data[start + length :])
