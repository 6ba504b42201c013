"""Files and values as people save and type them. The tables of docs/files.md are the cases."""

import io
import json
import re
import sys
from datetime import datetime
from pathlib import Path

import idef0_files
import openpyxl
import pytest
from commands import repairsim_command
from studies import line, write

import repairsim
from calculations.fits import parse_fit
from calculations.size_text import parse_size
from repairsim import InputError, yamlfile
from repairsim.cli import main
from repairsim.tables.dates import read_dates
from repairsim.tables.numbers import read_column
from repairsim.whatif.values import values_of
from simulation.study import moments, units
from simulation.study.values import parse_law

MANUAL = (Path(__file__).resolve().parents[2] / "docs" / "files.md").read_text(encoding="utf-8")
READERS = {
    "Time": units.hours,
    "Distribution": lambda text: parse_law(text, units.hours),
    "Share": units.share,
    "Number": units.number,
    "Length": units.millimetres,
    "Size": lambda text: (parse_size(text).low_mm, parse_size(text).high_mm),
    "Fit": parse_fit,
    "Date": moments.moment,
}


def cases(heading):
    """Of each row under the heading: the kind, what is typed, and what its last cell spells."""
    section = MANUAL.partition(f"## {heading}\n\n")[2].partition("\n\n")[0]
    rows = [row.split(" | ") for row in re.findall(r"(?m)^\| (.*) \|$", section)[1:]]
    assert rows
    return [
        (row[0], each, re.findall("`(.*?)`", row[-1]))
        for row in rows
        for each in re.findall("`(.*?)`", row[1])
    ]


@pytest.mark.parametrize(("kind", "typed", "meant"), cases("Values"))
def test_a_value_as_typed(kind, typed, meant):
    assert READERS[kind](typed) == READERS[kind](typed.replace(" ", "\u00a0")) == READERS[kind](*meant)


@pytest.mark.parametrize(("kind", "typed", "remedies"), cases("Refused as ambiguous"))
def test_an_ambiguous_value_is_refused_and_its_remedy_is_not(kind, typed, remedies):
    with pytest.raises(ValueError, match=r"may (mark|have)|has no unit|not a (unit of )?time|not µm"):
        READERS[kind](typed)
    assert all(map(READERS[kind], remedies))


def test_case_in_a_class_is_its_meaning():
    assert [parse_size(text).side for text in ("50H8", "50h8", "50К7", "50к7")] == ["hole", "shaft"] * 2


def saved(folder, text, name="log.csv", encoding="utf-8"):
    (folder / name).write_bytes(text.encode(encoding))
    return folder / name


def test_the_table_in_the_manual(tmp_path):
    path = saved(tmp_path, re.search(r"```csv\n(.*?)```", MANUAL, re.DOTALL)[1])
    column = read_column(path, sizes=False)
    assert (column.values, column.unit) == ((12.5, 14, 1020.5), "min")
    assert [date.day for date in read_dates(path)[0]] == [1, 2, 2]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ('t\n"1,500"\n"1,200.5"\n', 1500),
        ("job;t\na;1.500\nb;1.200,5\n", 1500),
        ("t\n1,500\n2\n2,250\n", 1.5),
        ("t\n1,500\n2,25\n", 1.5),
        ("job\tt\tkg\na\t1,500\t2,5\nb\t2,250\t3\n", 1.5),
        ("job;t\na;1,500\nb;2,250\n", 1.5),
        ("job,t\na,1.500\nb,2.250\n", 1.5),
    ],
)
def test_other_cells_settle_thousands_or_decimals(tmp_path, text, value):
    assert read_column(saved(tmp_path, text), "t", sizes=False).values[0] == value


@pytest.mark.parametrize(
    "text",
    [
        'job,t\na,"1,500"\nb,"2,250"\n',
        "t\n1,500\n0\n2,250\n",
        "job;t\na;1.500\nb;2.250\n",
        "job;t\na;1,500\nb;950\n",
        "t\n1.250\n980\n1.400\n",
        "job\tt\na\t1.250\nb\t980\n",
        't\n"1,200"\n9.5\n12.25\n',
    ],
)
def test_times_that_nothing_settles_are_refused(tmp_path, text):
    saved(tmp_path, text)
    with pytest.raises(InputError, match=r"log.csv, line 2.*thousands or decimals"):
        repairsim.load(write(tmp_path, line("A"), "tasks: {A: {time: {data: log.csv, unit: h}}}"))


def test_a_point_that_was_guessed_to_be_decimal_is_told(tmp_path):
    column = read_column(saved(tmp_path, "t\n1.250\n1.400\n"), sizes=False)
    assert column.values == (1.25, 1.4)
    assert column.notes == ("log.csv: '1.250' was read as 1.25, with a decimal point.",)


def test_points_between_thousands_in_a_study(tmp_path):
    def loaded(text):
        return repairsim.load(write(tmp_path, line("A"), text))

    for text in ("investment: 55.000", "tasks: {A: {time: 9.000 h}}", "resources: {f: {cost: 1.200/h}}"):
        with pytest.raises(InputError, match=r"line \d.*thousands or decimals"):
            loaded(text)
    sizes = "dimensions: {d: {size: [49.950, 50.000], arrives: 49.980}}"
    warnings = loaded(f"investment: 127.345\ntasks: {{A: {{time: 1.125 h}}}}\n{sizes}").warnings
    assert [each.split()[2] for each in warnings if "decimal point" in each] == ["127.345"]


@pytest.mark.parametrize("text", ["1,2,3", "5,6", "1600,800,400", "400,800", "0,1,2", "1e9,0", "1 h,2 h"])
def test_a_plain_list_to_vary(text):
    assert values_of(text) == text.split(",")


@pytest.mark.parametrize(
    "text", ["0,5", "1,05", "1,200", "2,5 µm", "1,5%", "47 ±0,1", "1.000..3.000 step 500"]
)
def test_values_to_vary_that_could_be_read_in_two_ways(text):
    with pytest.raises(InputError, match="decimals"):
        values_of(text)


def test_values_to_vary_without_doubt():
    assert values_of("0; 5") == values_of("0, 5") == ["0", "5"]
    assert values_of("1 000..2 000 step 1 000") == ["1000", "2000"]
    assert values_of("50.000..50.010 step 0.010") == ["50", "50.01"]


def test_a_date_does_not_show_what_a_point_means(tmp_path):
    with pytest.raises(InputError, match="thousands or decimals"):
        read_column(saved(tmp_path, "day;t\n01.03;1.500\n02.03;2.250\n"), "t", sizes=False)


def test_text_in_a_workbook_is_doubted_but_a_number_is_not(tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ["text", "number", "Date"],
        ["1.500", 1.501, datetime(2027, 3, 1, 8)],
        ["2.250", 2.251, 46448],
    ]:
        book.active.append(row)
    book.save(path := tmp_path / "log.xlsx")
    assert read_column(path, "number", sizes=False).values == (1.501, 2.251)
    assert read_dates(path)[0] == (datetime(2027, 3, 1, 8), datetime(2027, 3, 2))
    with pytest.raises(InputError, match="thousands or decimals"):
        read_column(path, "text", sizes=False)


@pytest.mark.parametrize(
    "text",
    [
        "2026-02-01\n2026-02-13\n",
        "Received\n01/02/2026\n13/02/2026\n",
        "Received\n2/1/26\n2/13/26\n",
        'no,Received\n1,"Feb 1, 2026"\n\n2,13-Feb-26\nTotal,2\n',
        "Журнал\nНапечатан;20.02.2026\n№;Дата;Цена\n1;1 февраля 2026 г.;46 000\n2;13.02.26;46100\n",
        "Kunde;Eingang\n1;2\nOil Total;1. Februar 2026\nB;Fr, 13.02.2026\nSumme;2\n",
        "Date;price\n46054;46000\n46066;46100\n",
    ],
)
def test_the_same_dates_however_they_are_saved(tmp_path, text):
    assert read_dates(saved(tmp_path, text))[0] == (datetime(2026, 2, 1), datetime(2026, 2, 13))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Date\n01/02/2026\n03/02/2026\n", "line 2: .*day or its month first"),
        ("Date\n13/02/2026\n02/14/2026\n", "line 3: .*not a date"),
        ("Date\n01.02.2026\n30.02.2026\n", "line 3: .*not a date"),
        ("In;Out\n01.02.2026;03.02.2026\n", "'In', 'Out' all hold dates"),
    ],
)
def test_dates_in_doubt_are_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read_dates(saved(tmp_path, text))


def plant(folder, task, encoding="utf-8", end="\n", quote=""):
    """A study, a text model and a table, all saved in one way."""
    (home := folder / "мой цех" / f"{task} 2").mkdir(parents=True)
    model = idef0_files.text(f">{task}:in {task}>:out").replace(" receives", "\u00a0receives")
    study = f"""format: 1
model: {quote}{task} 2\\new.idef0{quote}
run: {{length: 10 d, warmup: 0 d, replications: 1}}
arrivals: {{in: {{every: 2\u00a0h}}}}
tasks:
\u00a0\u00a0{task}:
    time: {{data: {quote}{task} 2\\times.csv{quote}}}
"""
    files = {"new.idef0": model, "times.csv": f"{task}, min\n22,5\n22,5\n", "../study.txt": study}
    for name, text in files.items():
        saved(home, text.replace("\n", end), name, encoding)
    return home.parent / "study.txt"


@pytest.mark.parametrize(
    ("task", "encoding", "end", "quote"),
    [
        ("Мойка", "utf-8", "\r", '"'),
        ("Мойка", "utf-8-sig", "\r\n", "'"),
        ("Мойка", "utf-16", "\r\n", ""),
        ("Мойка", "utf-16-be", "\n", ""),
        ("Мойка", "cp1251", "\r\n", '"'),
        ("Prüfung", "cp1252", "\r\n", ""),
    ],
)
def test_a_study_its_model_and_its_table_however_they_are_saved(tmp_path, task, encoding, end, quote):
    found = repairsim.run(repairsim.load(plant(tmp_path, task, encoding, end, quote)), workers=1).to_dict()
    means = {(row["metric"], row["element"]): row["mean"] for row in found["results"]}
    assert (means["lead_time", ""], means["visits", task]) == (pytest.approx(0.375), 1)
    assert sum("is not UTF-8" in each for each in found["warnings"]) == 3 * encoding.startswith("cp")


@pytest.mark.parametrize("encoding", ["cp866", "cp1252", "ascii"])
def test_a_console_that_is_not_utf8(tmp_path, monkeypatch, encoding):
    def printed(*arguments):
        for name in ("stderr", "stdout"):
            monkeypatch.setattr(sys, name, console := io.TextIOWrapper(io.BytesIO(), encoding))
        with pytest.raises(SystemExit, match="0"):
            main(list(map(str, arguments)))
        console.seek(0)
        return console.read()

    study = plant(tmp_path, "Мойка")
    assert "Мойка" in {row["element"] for row in json.loads(printed("run", study, "--json"))["results"]}
    assert "Мойка".encode(encoding, "replace").decode(encoding) in printed("check", study)
    assert "Мойка" in json.loads(printed("check", study, "--json"))["expected"]["base"]["visits"]
    assert "-39" in printed("calc", "limits", "Ø50 h8", "47 ±0,08")
    assert json.loads(printed("calc", "limits", "47 ±0,08", "--json"))["sizes"]


@pytest.mark.parametrize(
    "text",
    [
        "name: a\nname: b",
        "resources: {big lathe: 1, Big  Lathe: 2}",
        "resources: {приёмщик: 1, Приемщик: 2}",
        "tasks: {A: {time: 1 h, 'time ': 2 h}}",
        "tasks: {A: {time: 1 h}, a: {time: 2 h}}",
        "tasks: {A: {time: 1 h}}\nscenarios: {s: {tasks: {A: {time: 2 h}, a: {time: 3 h}}}}",
        "tasks: {A: {time: 1 h}}\nscenarios: {s: {tasks: {A: null, a: {time: 3 h}}}}",
        "types: {big: {share: 1, tasks: {A: {time: 2 h}, a: {time: 3 h}}}}",
        "scenarios: {new gauge: {}, New gauge: {}}",
        "arrivals: {Start: {every: 1 h}, start: {every: 2 h}}",
    ],
)
def test_a_key_given_twice(tmp_path, text):
    with pytest.raises(InputError, match=r"line \d.*(given twice|name the same thing)"):
        repairsim.load(write(tmp_path, line("A"), text))


@pytest.mark.parametrize("text", ["{time: 1,5 h}", "[0,05, 0,15]", "[0,05]", "{time: normal(1 h, 2 h)}"])
def test_a_value_that_yaml_would_cut_at_its_comma(text):
    with pytest.raises(InputError, match="cut apart at a comma"):
        yamlfile.parse(f"a: {text}", "study.yaml")


def test_a_keyword_in_any_case(tmp_path):
    text = "run: {length: Until Done}\narrivals: {Start: {every: 1 H, limit: 2}}\n"
    study = repairsim.load(write(tmp_path, line("A"), text + "dimensions: {d: {size: 50h8, side: Shaft}}"))
    assert study._plans["base"].until_done


SIZES = "dimensions: {d: 50u8, bore: 50H8}\n"


@pytest.mark.parametrize(
    ("text", "in_mm", "in_um"),
    [
        ("dimensions: {d: 50 +%s/0}", "0.039", "39"),
        ("dimensions: {d: {size: 50h8, arrives: 'normal(49.98, %s)'}}", "0.008", "8"),
        (SIZES + "tasks: {A: {makes: {d: 'normal(%s, 0.005)'}}}", "50.09", "90"),
        (SIZES + "gauges: {g: {sigma: %s}}\ntasks: {A: {inspects: {d: g}}}", "2 µm", "2"),
        (SIZES + "tasks: {A: {inspects: {d: {limits: [%s]}}}}", "50.07, 50.1", "70, 100"),
        (SIZES + "joints: {j: {hole: bore, shaft: d, interference: [%s]}}", "0.03, 0.11", "0, 110"),
        ("chains: {c: {limits: [0, 0.15], static: {seat: %s}}}", "0.05", "50"),
    ],
)
def test_micrometres_where_millimetres_belong_get_a_warning(tmp_path, text, in_mm, in_um):
    def doubts(figure):
        warnings = repairsim.load(write(tmp_path, line("A"), text % figure)).warnings
        return [each for each in warnings if re.search("µm|in mm", each)]

    assert doubts(in_um)
    assert not doubts(in_mm)


def test_calc_takes_the_same_spellings_and_gives_the_same_warning():
    def gauge(*typed):
        return json.loads(repairsim_command("calc", "gauge", *typed, "--json").out)

    assert gauge("Ø50 Н8", "--sigma", "5 мкм", "--target", "0,1 %") == gauge(
        "50H8", "--sigma", "0.005", "--target", "0.001"
    )
    assert any("µm" in each for each in gauge("50 +39/0", "--sigma", "0,005")["warnings"])
