import pandas as pd
import pytest

from spatialsim.io.assessments import read_survey_indices
from spatialsim.workflows.stock_data import read_assessment
from tests.io.lowestoft_files import DAB, lowestoft, write_set

COLUMNS = (
    "year,age,stock_n,f,m,mat,stock_wt,catch_n,catch_wt,landings_n,landings_wt,discards_n,discards_wt,m_spwn,f_spwn"
)


def test_the_tables_have_their_columns_and_read_back_the_same(command, here):
    write_set(here / "dab")
    status, out, err = command("import-stock dab --out new/dab.csv")
    assert (status, err) == (0, "")
    assert "2001-2003, ages 0-3" in out
    assert (here / "new" / "dab.csv").read_text().splitlines()[0] == COLUMNS
    lines = (here / "new" / "dab_survey_indices.csv").read_text().splitlines()
    assert lines[:2] == ["survey,year,age,index,startf,endf", "'=Q1 trawl,2001,1,40.0,0.0,0.25"]
    assert lines[-1] == "2nd survey,2003,,7.5,,"
    for read, name in ((read_assessment, "dab.csv"), (read_survey_indices, "dab_survey_indices.csv")):
        pd.testing.assert_frame_equal(read(here / "new" / name), read(here / "dab"))


def test_a_second_import_replaces_only_what_the_first_wrote(command, here):
    write_set(here / "dab")
    assert command("import-stock dab --out other.csv")[0] == command("import-stock dab --out dab.csv")[0] == 0
    write_set(here / "dab", {"natmor.txt": lowestoft(5, 0.5, 3), "fleet.txt": DAB["fleet.txt"].replace("7.5", "9")})
    assert command("import-stock dab --out dab.csv")[0] == 0
    assert [pd.read_csv(name)["m"][0] for name in ("other.csv", "dab.csv")] == [0.25, 0.5]
    assert [pd.read_csv(f"{name}_survey_indices.csv")["index"].iloc[-1] for name in ("other", "dab")] == [7.5, 9]

    (here / "dab_survey_indices.csv").write_text("my edits")
    write_set(here / "dab")
    status, _, err = command("import-stock dab --out dab.csv")
    assert status == 2
    assert "already holds dab_survey_indices.csv" in err
    assert ((here / "dab_survey_indices.csv").read_text(), pd.read_csv("dab.csv")["m"][0]) == ("my edits", 0.5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("gone --out a.csv", "gone: cannot be read"),
        ("empty.csv --out a.csv", "holds no Lowestoft index file"),
        ("dab --out dab/canum.txt", "must be a file that ends in .csv"),
        ("dab --out empty.csv", "already holds empty.csv"),
        ("mine.csv --out mine.csv", "is the file that is being read"),
    ],
)
def test_bad_input_writes_nothing(command, here, arguments, message):
    write_set(here / "dab")
    (here / "empty.csv").mkdir()
    (here / "mine.csv").write_text("year,age,m\n2001,1,0.2")
    before = {path: path.is_file() and path.read_bytes() for path in here.rglob("*")}
    status, _, err = command(f"import-stock {arguments}")
    assert status == 2
    assert message in err
    assert {path: path.is_file() and path.read_bytes() for path in here.rglob("*")} == before
