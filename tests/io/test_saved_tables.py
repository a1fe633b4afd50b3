"""Tables as spreadsheets and people save them, against the values that were put in."""

import csv
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from spatialsim import InputError, InputWarning, limits
from spatialsim.io.tables import read_table


def table(here, text, required=("x",), **options):
    (here / "t.csv").write_text(text, encoding="utf-8")
    return read_table(here / "t.csv", required, **options)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    values=st.lists(st.floats(-1e12, 1e12), min_size=1, max_size=5),
    form=st.sampled_from([(",", "."), (";", ","), ("\t", "."), ("\t", ","), (";", "."), (",", ",")]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]),
    title=st.sampled_from([[], [["Effort"]], [["Effort, 2015; final"], []]]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_numbers_survive_any_way_of_saving(here, values, form, encoding, title, newline):
    delimiter, mark = form
    values = [*values, 0.5]
    with (here / "t.csv").open("w", encoding=encoding, newline="") as file:
        rows = [["Thyborøn ", f" {value!r}".replace(".", mark)] for value in values]
        csv.writer(file, delimiter=delimiter, lineterminator=newline).writerows([*title, ["PORT", " Effort"], *rows])
    read = read_table(here / "t.csv", ["effort"])
    assert read.numbers("effort").tolist() == values
    assert set(read.names("port")) == {"Thyborøn"}


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ('x\n"1,234.5"\n"2,000"\n7', [1234.5, 2000, 7]),
        ("x;y\n1.234,5;\n2.000;", [1234.5, 2000]),
        ("x;y\n1 234,5;\n2\N{NARROW NO-BREAK SPACE}000;", [1234.5, 2000]),
        ('x\n"1,250,000"\n"1,500"', [1_250_000, 1500]),
        ("x\ty\n1,500\t0,25", [1.5]),
        ("x;y\n1.500;0.25", [1.5]),
        ('"x"\t"y"\n"1"\t5\t6\n"2"\t7\t8', [5, 7]),
    ],
)
def test_marks_are_read_where_the_file_leaves_one_reading(here, text, values):
    assert table(here, text).numbers("x").tolist() == values


@pytest.mark.parametrize("text", ["x\ty\n1,500\t2", "x;y\n1.500;1\n2,5;1", "x;y\n1.5;1\n2,5;1", "x;y\n1.500;0,25"])
def test_marks_with_two_readings_are_refused(here, text):
    with pytest.raises(InputError, match=r"line 2, column x: .* without thousands separators"):
        table(here, text).numbers("x")


@pytest.mark.parametrize("text", ["X, final\nkind,x\nx,1\nx,2", "x\n\nx,kind,2015\n1,x,3\n2,x,4"])
def test_a_title_or_a_row_that_names_a_column_is_not_the_header(here, text):
    assert table(here, text).numbers("x").tolist() == [1, 2]


def test_ages_quarters_years_names_and_gaps(here):
    text = "Year,Age,Qtr,Fleet,x\n2015,10+,Q1,Beam  Large,NA\n2016.0,age 3,q 4,beam large,\n2017,0,2,'=a,3"
    read = table(here, text, aliases={"qtr": "quarter"})
    assert read.years().tolist() == [2015, 2016, 2017]
    assert read.ages().tolist() == [10, 3, 0]
    assert read.quarters().tolist() == [1, 4, 2]
    assert read.names("fleet") == ["Beam Large", "Beam Large", "=a"]
    np.testing.assert_array_equal(read.numbers("x", low=0, missing=True), [np.nan, np.nan, 3])


@pytest.mark.parametrize(
    ("method", "field", "cause"),
    [
        ("years", "2015.5", "2015.5 is not a whole number"),
        ("ages", "3-4", '"3-4" is not an age'),
        ("quarters", "Q5", '"Q5" is not a quarter'),
        ("numbers", "NA", '"NA" is not a number'),
    ],
)
def test_a_field_of_the_wrong_kind_is_named(here, method, field, cause):
    with pytest.raises(InputError, match=f"t.csv: line 3, column x: {cause}"):
        getattr(table(here, f"x\n1\n{field}"), method)("x")


@pytest.mark.parametrize("raw", ["x\nÆrø\nHanö".encode("cp1252"), "x\nÆrø\n".encode() + "Hanö".encode("cp1252")])
def test_a_windows_code_page_is_read_with_a_warning(here, raw):
    (here / "t.csv").write_bytes(raw)
    with pytest.warns(InputWarning, match="Windows-1252"):
        assert read_table(here / "t.csv", ["x"]).names("x") == ["Ærø", "Hanö"]


@pytest.mark.parametrize("name", ["t.xlsx", "renamed.csv"])
def test_a_workbook_is_read_from_the_sheet_that_has_the_table(here, name):
    rows = [["Effort"], [], [None, "Rectangle ", "EFFORT"], [None, "37F7", 1.125], [], [None, 37e9, 2, "a note"]]
    read = read_table(workbook(here / name, notes=[["Read me"]], data=rows), ["effort", "rectangle"])
    assert read.columns["rectangle"] == ["37F7", "37000000000"]
    assert read.numbers("effort").tolist() == [1.125, 2]
    with pytest.raises(InputError, match='sheet "data": line 6, column effort: 2 is above'):
        read.numbers("effort", high=1.5)


def test_a_formula_gives_its_saved_value_and_is_never_taken_for_a_gap(here):
    unsaved = workbook(here / "unsaved.xlsx", data=[["x"], ["=2*3"]])
    with pytest.raises(InputError, match=r'"=2\*3" is not a number'):
        read_table(unsaved, ["x"]).numbers("x", missing=True)
    with zipfile.ZipFile(unsaved) as source, zipfile.ZipFile(here / "saved.xlsx", "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"<v />", b"<v>6</v>").replace(b"<v></v>", b"<v>6</v>"))
    assert read_table(here / "saved.xlsx", ["x"]).numbers("x").tolist() == [6]


def test_workbooks_that_cannot_be_read_say_why(here):
    two = workbook(here / "two.xlsx", a=[["x"], [1]], b=[["x"], [2]])
    (here / "cut.xlsx").write_bytes(two.read_bytes()[:500])
    (here / "old.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(100))
    with zipfile.ZipFile(here / "hollow.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "<")
    causes = {"two.xlsx": "the sheets a, b each", "cut.xlsx": "is damaged", "old.xls": "is an old .xls"}
    for name, cause in (causes | {"hollow.xlsx": "cannot be read as a workbook"}).items():
        with pytest.raises(InputError, match=f"{name}: {cause}"):
            read_table(here / name, ["x"])


def test_a_file_above_the_limit_is_refused_unread(here):
    with (here / "t.csv").open("wb") as file:
        file.truncate(501_000_000)
    with pytest.raises(InputError, match="is 501 MB, above the limit of 500 MB"):
        read_table(here / "t.csv", ["x"])


def test_a_workbook_counts_by_its_unpacked_size_and_its_cells(here, monkeypatch):
    path = workbook(here / "t.xlsx", data=[["x"], *([f"{row}" + "a" * 30_000] for row in range(40))])
    assert path.stat().st_size < 100_000
    monkeypatch.setattr(limits, "WORKBOOK_CELLS", 40)
    with pytest.raises(InputError, match="limit of 40 cells"):
        read_table(path, ["x"])
    monkeypatch.setattr(limits, "FILE_MB", 1)
    with pytest.raises(InputError, match="unpacks to 1 MB, above the limit"):
        read_table(path, ["x"])
