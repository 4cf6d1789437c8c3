"""Tables with years across the top: their footnotes, their codes, and their form as frames. All fictional."""

import polars as pl
import pytest

import popduck
from readers.reading import assert_pinned, lines, pinned, refusal
from studies import write_study

APART = "Folkemengde 1. januar\nFylke;Kommune;Navn;2022\n3;1;Alfa;70\n11;3;Beta;14\n1;11;Gamma;47\n"


def codes(path, **options):
    return popduck.read(path, "population", **options)["territory_id"].unique().sort().to_list()


@pytest.mark.parametrize("table", ["population", "births"])
@pytest.mark.parametrize(
    "mark", [" 1)", " 2)", "2)", " 1) 2)", " 2,3)", " a)", " 2/", "²", " ²⁾", " (2)", " 2"]
)
def test_a_footnote_on_a_year_is_no_month(file, table, mark):
    text = 'Code,Region,2021,"2022{}",2023\n01,A,522,518,515\n'
    assert lines(file(text.format(mark)), table) == lines(file(text.format("")), table)


def test_a_footnote_after_a_measure_and_a_year_is_no_age(file):
    path = file("Code,Population 2021,Population 2022 1)\n01,522,518\n")
    assert lines(path) == ["01,2021,,,522", "01,2022,,,518"]


@pytest.mark.parametrize(
    ("text", "whole"),
    [
        (APART + "11;1;Delta;15\n", ["0111", "0301", "1101", "1103"]),
        ("Land;Bezirk;Name;2022\n1;01;Alfa;14\n1;02;Beta;2\n2;01;Gamma;101\n", ["101", "102", "201"]),
        ("Land;Bezirk;2022\n1;01;14\n1;02;2\n2;01;101\n", ["101", "102", "201"]),
    ],
)
def test_halves_that_collide_are_one_code(file, text, whole):
    assert codes(file(text)) == whole
    assert_pinned(file(text))


def test_halves_that_do_not_collide_are_joined_by_the_study_or_the_option(file, tmp_path):
    path, whole, said = file(APART), ["0111", "0301", "1103"], []
    codes(path, notes=said.append)
    assert any(line.startswith("suspicious") and '--columns "#1-#2=code"' in line for line in said)
    assert codes(path, columns={"#1-#2": "code"}) == whole
    tree = {"territories:territory_id,name,level": [(key, f"Town {key}", "town") for key in whole]}
    assert codes(path, study=write_study(tmp_path / "study", "", tree)) == whole


def test_a_code_that_starts_with_its_regions_is_whole(file):
    said = []
    assert codes(file("Land;Bezirk;2022\n1;101;14\n2;201;9\n"), notes=said.append) == ["101", "201"]
    assert not any("in front" in line for line in said)


def test_a_county_is_explained_in_english(file):
    assert pinned(file("Bezirk;2022\n101 Alfa;14\n"))["columns"]["Bezirk"] == "county"


def test_padded_numbers_beside_names_are_codes_under_any_heading(file):
    assert codes(file("Nr;Gemeinde;2021;2022\n0261;Alfa;5;6\n0230;Beta;7;8\n")) == ["0230", "0261"]


def test_other_numbers_beside_names_are_offered_as_codes(file):
    path = file("Nr;Gemeinde;2021;2022\n1;Alfa;5;6\n2;Beta;7;8\n")
    assert '--columns "Nr=code"' in refusal(path) and "column 3" not in refusal(path)
    assert codes(path, columns={"Nr": "code"}) == ["1", "2"]


@pytest.mark.parametrize("headings", [("2020", "2021"), ("male 2020", "female 2020")])
def test_a_wide_parquet_file_reads_as_its_csv(tmp_path, headings):
    frame = pl.DataFrame(
        {"territory_id": ["01", "02"], headings[0]: [1234, 7], headings[1]: [1.234, 80000.0]}
    )
    frame.write_parquet(tmp_path / "wide.parquet")
    frame.write_csv(tmp_path / "wide.csv")
    found = lines(tmp_path / "wide.parquet", scale=1)
    assert len(found) == 4 and found == lines(tmp_path / "wide.csv", scale=1, decimal=".")


def test_a_rule_of_asterisks_is_no_footnote(file):
    assert lines(file(f"{'*' * 60} Population\nCode,2021,{'*' * 60} remark\n01,5,new\n"))[0] == "01,2021,,,5"
