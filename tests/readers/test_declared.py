"""A few declared lines read any table, and `--explain` writes them. All figures are fictional."""

import tomllib

import pytest

import popduck
from commands import popduck as command
from readers.reading import assert_pinned, lines, pinned, refusal
from studies import write_study

ODD = """
    Zählung 17;3;1
    k1;k2;v1;v2;v3
    ;;1;2;3
    7;x;10;20;30
    8;y;11;21;32
    99;z;21;41;62
"""
DECLARED = {
    "heading_rows": "2-3",
    "data_rows": "4-5",
    "year": 2020,
    "columns": {"#1": "code", "#2": "ignore", "#3": "male 0-64", "#4": "male 65+", "#5": "female 0+"},
}
TWO = """
    code,year,men
    A,2020,4
    Below are the others
    code,2020
    A,5
"""


def test_a_table_that_cannot_be_worked_out_is_read_as_declared(file):
    assert refusal(file(ODD))
    assert lines(file(ODD), **DECLARED) == [
        *("7,2020,female,0+,30", "7,2020,male,0-64,10", "7,2020,male,65+,20"),
        *("8,2020,female,0+,32", "8,2020,male,0-64,11", "8,2020,male,65+,21"),
    ]


def test_two_tables_of_one_file(file):
    tables = {"men": {"heading_rows": 1, "data_rows": 2}, "women": {"heading_rows": 4, "sex": "female"}}
    assert lines(file(TWO), tables=tables) == ["A,2020,female,,5", "A,2020,male,,4"]
    assert_pinned(file(TWO), tables=tables)


def test_the_entry_pins_a_reading_for_a_study_and_one_line_corrects_it(file, tmp_path):
    write_study(tmp_path, "", {"territories:territory_id,name,level": [("A1", "Alfa", "town")]})
    path = file(
        "Residents in thousands, 31 December 2020\n\ncode;men;women\nA1;1,5;2,5\n", "data/population.csv"
    )
    printed = command("read", path, "--as", "population", "--explain").stdout
    entry = printed[printed.index("[files.") :]
    assert tomllib.loads(entry)["files"]["population.csv"] == {
        **{"heading_rows": "3", "data_rows": "4-", "columns": {"code": "code", "#2-#3": "figures"}},
        **{"year": 2020, "day": "12-31", "decimal": ",", "scale": 1000},
    }
    file(entry, "study.toml")
    assert lines(path) == ["A1,2021,female,,2500", "A1,2021,male,,1500"]
    file(entry.replace("12-31", "01-01"), "study.toml")
    assert lines(path) == ["A1,2020,female,,2500", "A1,2020,male,,1500"]


def test_a_pinned_file_may_gain_rows_and_years(file):
    entry = pinned(file("code,2019,2020\nA1,1,2\n"))
    later = file("code,2019,2020,2021\nA1,1,2,3\nA2,4,5,6\nSource: invented\n")
    assert lines(later, **entry) == lines(later) and len(lines(later)) == 6


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"heading_rows": "3-1"}, "give a row or a range of rows"),
        ({"heading_rows": 90}, "has no row 90. Its last is 6"),
        ({"heading_rows": "2-3", "data_rows": "2-"}, "has no headings above its data"),
        ({"columns": {"#1": "territory_di"}}, "Did you mean 'territory_id'?"),
        ({"country": "Spian"}, "Did you mean 'Spain'?"),
        (DECLARED | {"measure": "births"}, "population takes no measure 'births'"),
    ],
)
def test_a_faulty_declaration_is_explained(file, options, message):
    assert message in refusal(file(ODD), **options)


def test_an_entry_is_printed_even_for_a_refused_file(file):
    said = []
    with pytest.raises(popduck.PopduckError, match="--year"):
        popduck.read(file("code,men\nA1,4\n"), "population", explain=said.append)
    assert 'heading_rows = "1"' in said
