import pytest

from spatialsim import InputError
from spatialsim.io.tables import read_table


def read(tmp_path, content):
    (tmp_path / "t.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    table = read_table(tmp_path / "t.csv", ["rectangle", "effort"])
    return table.columns["rectangle"], table.numbers("effort", low=0).tolist()


@pytest.mark.parametrize(
    "content",
    [
        "rectangle,effort\n44E3,1.5\n37E9,20\n",
        "\ufeffRectangle ; EFFORT\r\n44E3; 1,5\r\n;\r\n37E9;20",
        "Effort in 2015\n\nrectangle\teffort\t\n44E3\t1.5\t\n37E9\t2e1\t\n".encode("utf-16"),
        '# a remark\n"effort","rectangle","note"\n"1.5","44E3","a, b"\n20,37E9\n',
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, content):
    assert read(tmp_path, content) == (["44E3", "37E9"], [1.5, 20])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("rectangle,effort\n37F7,1\n37F8,many", 'line 3, column effort: "many" is not a number'),
        ("effort,rectangle\n#DIV/0!,37F7", '"#DIV/0!" is not a number'),
        ("rectangle,effort\n37F7,", "line 2, column effort: is empty"),
        ("rectangle,effort\n37F7,-1", "line 2, column effort: -1 is below 0"),
        ("rectangle,effort\n37F7,1,5", "line 2: has 3 fields, the header 2"),
        ('rectangle,effort\n37F7,"1,500"', "could be thousands or a decimal"),
        ("rectangle;effort\n37F7;1.500", "could be thousands or a decimal"),
        ("rectangle,effort,effort\n37F7,1,2", 'names the column "effort" twice'),
        ("rectangle,days\n37F7,1", "needs a header with the columns rectangle, effort"),
        ("rectangle,effort\n", "has no rows"),
        (b"PK\x03\x04\x00\x00", "is not a text file"),
    ],
)
def test_a_fault_is_named_by_line_and_column(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)
