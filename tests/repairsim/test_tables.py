import openpyxl
import pytest

from processmodel.errors import InputError
from repairsim.tables.numbers import read_column

SIZES = (50.016, 50.02, 49.998, 50.0)


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "bores.csv").write_bytes(text.encode(encoding))
        return tmp_path / "bores.csv"

    return save


@pytest.fixture
def workbook(tmp_path):
    def save(**sheets):
        book = openpyxl.Workbook()
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "bores.xlsx")
        return tmp_path / "bores.xlsx"

    return save


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("50.016\n50.02\n49.998\n50\n", ""),
        ("50,016\n50,02\n49,998\n50\n", ""),
        ("d\n50.016\n\n50,02\n49.998\n50", ""),
        ("d, mm\n50,016\n50,020\n49,998\n50,000\n", "mm"),
        ("d, mm\n50.016\n50.020\n49.998\n50.000\n", "mm"),
        ("no,d, mm\n1,50.016\n2,50.02\n3,49.998\n4,50\n", "mm"),
        ('no,"d (mm)"\r\n1,"50,016"\r\n2,"50,02"\r\n3,"49,998"\r\n4,50\r\n', "mm"),
        (",d_mm\n0,50.016\n1,50.02\n2,49.998\n3,50\n", "mm"),
        ("sep=;\nPart;Bore [mm]\na;50,016\nb;50,02\nc;49,998\nd;50\n", "mm"),
        ("Date\tBore\n\tmm\n01.03.2027\t50.016\n01.03.2027\t50.02\n02.03.2027\t49.998\n2.3.27\t50\n", "mm"),
        ('Bore\n50.016 mm\n50.02мм\n\'49.998\n="50"\n', "mm"),
        ("Bores, March;\nBatch;17\n;\n№;d, мм\n1;50,016\n2;50,02\n3;49,998\n4;50\nИтого;200,034\n", "мм"),
        ("who;d\nMax;50.016\nA;50.02\nB;49.998\nMax;50\nmin;49.998\nChecked by the shift foreman\n", ""),
        ("part;d\na;50.016\nb;50.02\nc;-\nd;49.998\ne;\nf;50\n;200.034\n", ""),
        ("part;d\na;50.016\nb;50.02\nd;49.998\nf;50\n;50.009\n", ""),
        ("Teil;d\na;50,016\nb;50,02\nc;k.A.\nd;49,998\ne;50\nMittelwert;50,01\nAnzahl;4\n", ""),
        ("Кто;d\nА;50,016\nА;50,02\nА Итог;100,04\nБ;49,998\nБ;50\nБ Итог;100\nОбщий итог;200\n", ""),
        ("№;Деталь;d/mm\n1;2;3\n1;вал;50,016\n2;вал;50,02\n3;вал;49,998\n4;вал;50\n5;Итого;200\n", "mm"),
        ("№;d\nНоминал;50\n1;50,016\nповтор;50,02\n2;49,998\n3;50\nR;0,022\n", ""),
        ("Tag;d\n1.3.27;50,016\n1.3.27;50,02\n2.3.27;49,998\n;50\nSoll;50\n", ""),
        ('"d, факт"\n50,016\n50,02\n49,998\n50\n', ""),
    ],
)
def test_the_same_sizes_however_they_are_saved(saved, text, unit):
    column = read_column(saved(text))
    assert (column.values, column.unit) == (SIZES, unit)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "windows-1251"])
def test_encodings(saved, encoding):
    column = read_column(saved("Вал;Отверстие, мкм\n−1;16\n2;20\n".replace("−", "-"), encoding), "отверстие")
    assert (column.name, column.values, column.unit) == ("Отверстие, мкм", (16, 20), "мкм")


def test_whatever_is_skipped_is_told(saved):
    column = read_column(saved("Times\n\njob;time (min)\na;12\nb;n/a\nc;15\nTotal;27\n"))
    assert column.notes == (
        "bores.csv: skipped line 1 (above the table).",
        "bores.csv: skipped line 5 (no value).",
        "bores.csv: skipped line 7 (totals).",
    )


def test_columns_by_exact_name_or_number(saved):
    path = saved("d;D\n49,98;50,01\n49,97;50,02\n")
    assert read_column(path, "D").values == read_column(path, "2").values == (50.01, 50.02)


def test_thousands_marks_where_the_column_shows_them(saved):
    assert read_column(saved('life\n"1,200.5"\n"9,000"\n950\n')).values == (1200.5, 9000, 950)
    assert read_column(saved("n;life\na;1 200,5\nb;9\u00a0000\n")).values == (1200.5, 9000)


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("t/min", "min"),
        ("Dauer [Std]", "Std"),
        ("Work, h/day", ""),
        ("Work per day", ""),
        ("Часов в день", ""),
    ],
)
def test_the_period_of_a_rate_is_not_the_unit(saved, header, unit):
    assert read_column(saved(f"no;{header}\n1;8\n2;6\n")).unit == unit


def test_a_first_row_that_happens_to_count_is_data(saved):
    assert read_column(saved("no;t\n1;2\n2;5\n3;4\n")).values == (2, 5, 4)


def test_a_unit_that_we_cannot_convert_is_still_reported(saved):
    assert read_column(saved("bore (in)\n1.97\n1.98\n")).unit == "in"


@pytest.mark.parametrize(
    ("text", "column", "line", "cause"),
    [
        ("d\n50.01\n5O.02\n50.03\n", None, 3, "'5O.02' is not a number"),
        ("d\n5O.01\n50.02\n50.03\n", None, 2, "'5O.01' is not a number"),
        ("d\nabout 50.01\n50.02\n50.03\n", None, 2, "'about 50.01' is not a number"),
        ("d, mm\nworn\n50.02\n50.03\n", None, 2, "'worn' is not a number"),
        ("d\n50.01\n50.02\n>50.1\n", None, 4, "'>50.1' is not a number"),
        ("50.01\nworn\n50.02\n50.03\n", None, 2, "'worn' is not a number"),
        ("no,d\n1,50,016\n2,50,02\n", "d", 2, "3 cells where 2"),
        ('job,life\na,950\nb,"1,200"\nc,870\n', None, 3, "thousands or decimals"),
        ("1,50\n2,48\n3,51\n", None, 1, "one number with a decimal comma, or two"),
        ("d, факт\n50,016\n50,021\n", "d", 2, "one number with a decimal comma, or two"),
        ("t\n5 min\n2 h\n", None, 3, "another unit"),
        ("t\n5\n6\n7\n8\n26\n", None, 6, "sum of those above"),
        ("d;d\n1;2\n3;4\n", "d", 1, "several columns are named"),
        ('n;d\n"a;1\nb;2\nc;3\n', "d", 2, "not closed"),
        ("a;b\n1,5;2\n3;4\n", None, None, "several columns hold"),
        ("bore;b\n1,5;2\n3;4\n", "bor", None, "Did you mean 'bore'"),
        ("no;d\n1;\n2;\n", None, None, "no column holds"),
        ("", None, None, "no numbers"),
        ("t\n1:30\n2:15\n", None, 2, "hours or minutes before the colon"),
        ("№;t\n1;1:30\n2;2:15\n", None, 2, "hours or minutes before the colon"),
    ],
)
def test_doubt_is_an_error_with_its_place(saved, text, column, line, cause):
    with pytest.raises(InputError, match=cause) as raised:
        read_column(saved(text), column)
    assert (raised.value.file.endswith("bores.csv"), raised.value.line) == (True, line)


def test_excel_with_a_title_text_numbers_and_a_formula_at_the_foot(workbook):
    rows = [["Bores"], [], [None, "No", "d, mm"], [None, 1, 50.016], [None, 2, "50,02"], [None, 3, 49.998]]
    column = read_column(workbook(March=[*rows, [None, 4, 50], [None, None, "=AVERAGE(C4:C7)"]]))
    assert (column.values, column.unit) == (SIZES, "mm")
    assert "line 8 (totals)" in column.notes[-1]


def test_several_sheets_need_a_name(workbook):
    path = workbook(March=[["d"], [1.5]], April=[["d"], [2.5]])
    assert read_column(path, sheet="april").values == (2.5,)
    with pytest.raises(InputError, match="'March', 'April'"):
        read_column(path)


def test_a_formula_without_its_result_is_not_skipped(workbook):
    with pytest.raises(InputError, match=r"line 3.*Open the file in Excel"):
        read_column(workbook(March=[["d"], [1.5], ["=A2+1"], [2.0]]))


@pytest.mark.parametrize("content", [b"PK\x03\x04broken", b"\xd0\xcf\x11\xe0old"])
def test_a_workbook_that_cannot_be_read(tmp_path, content):
    (tmp_path / "bores.xlsx").write_bytes(content)
    with pytest.raises(InputError, match="Save it as"):
        read_column(tmp_path / "bores.xlsx")
