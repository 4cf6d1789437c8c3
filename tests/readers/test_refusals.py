"""Bad data stops a study with the file, the place and the cause. All figures are fictional."""

import gzip

import pytest
import xlsxwriter

import popduck
from popduck.inputs.readers import limits
from readers.reading import refusal

GOOD = {
    "study.toml": "[projections.p]\nlevel = 'town'\nbase_year = 2020\nhorizon = 2022\n",
    "data/territories.csv": "territory_id,name,level,parent_id\nR,Region,region,\n"
    "A,Alfa,town,R\nB,Beta,town,R\n",
    "data/population.csv": "territory_id,year,sex,age,population\n"
    + "".join(
        f"{town},2020,{sex},{age},50\n"
        for town in "AB"
        for sex in ("male", "female")
        for age in ("0-14", "15-49", "50+")
    ),
    "data/mortality.csv": "territory_id,year,age,probability\nR,2019,0,0.01\nR,2019,1-79,0.2\nR,2019,80+,1\n",
    "data/fertility.csv": "territory_id,year,age,rate\nR,2019,15-49,0.05\n",
}
PEOPLE, TREE, STUDY = "data/population.csv", "data/territories.csv", "study.toml"
PUBLISHED = "projection,scenario,territory_id,year,population\n"


@pytest.fixture
def problems(file, tmp_path):
    def check(*changes):
        files = dict(GOOD)
        for name, old, new in changes:
            assert not old or old in files[name]
            files[name] = files[name].replace(old, new, 1) if old else files.get(name, "") + new
        for name, text in files.items():
            file(text, name)
        try:
            popduck.check(tmp_path)
        except popduck.PopduckError as error:
            return str(error)
        return ""

    return check


def test_the_study_is_good_before_it_is_spoilt(problems):
    assert problems() == ""


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ((PEOPLE, "", "A,2020,male,0-14,50\n"), "data/population.csv, row 14: duplicate of row 2"),
        (("data/population/more.csv", "", GOOD[PEOPLE]), "more.csv, row 2"),
        ((PEOPLE, ",50\n", ",-5\n"), "data/population.csv, row 2: population -5 is negative"),
        ((PEOPLE, ",50\n", ",many\n"), "row 2: 'many' is not a number"),
        ((PEOPLE, ",50\n", ",inf\n"), "row 2: 'inf' is not a number"),
        (("data/mortality.csv", "0.2", "1.5"), "data/mortality.csv, row 3: probability 1.5 is over 1"),
        (("data/fertility.csv", "0.05", "3"), "row 2: rate 3 is too high"),
        ((PEOPLE, "15-49", "10-49"), "row 3: the ages 10-49 overlap"),
        ((PEOPLE, "", "A,2020,male,0-49,70\n"), "overlap"),
        ((PEOPLE, "15-49", "20-49"), "row 3: there is a gap in the ages: 15-19"),
        ((PEOPLE, "15-49", "49-15"), "row 3: '49-15' is not an age"),
        ((PEOPLE, "A,2020,male", "A,2020,mole"), "row 2: 'mole' is not a sex"),
        ((PEOPLE, "A,2020", "A,20x0"), "row 2: '20x0' is not a year"),
        ((PEOPLE, ",50\n", ",\n"), "row 2: the population of A is missing"),
        ((PEOPLE, "A,2020,male,0-14,50\n", ""), "A has no row for males under 15"),
        ((PEOPLE, "A,2020,male,50+,50\n", ""), "A has no row for males over 49"),
        ((TREE, "", "C,Gamma,town,R\n"), "no population for C on 1 January 2020"),
        ((PEOPLE, "", "Z,2020,,,5\n"), "row 14: unknown territory 'Z'"),
        ((PEOPLE, "", "B,2021,fem"), "row 14: has 3 fields where the headings have 5. The file is truncated"),
        ((PEOPLE, ",50\n", ",50,5\n"), "row 2: has 6 fields"),
        ((TREE, "region,", "region,A"), "data/territories.csv, row 2: the parents form a cycle: R → A → R"),
        ((TREE, "Beta,town,R", "Beta,town,Q"), "row 4: B is an orphan"),
        ((TREE, "", "B,Again,town,R\n"), "row 5: duplicate of row 4"),
        (("data/zones.csv", "", "zone_id,name,kind,territory_id\nR,Z,z,A\n"), "has the id of a territory"),
        (("data/birth.csv", "", "x"), "Rename it to births"),
        (("data/births.csv", "", " "), "data/births.csv: is empty"),
        ((STUDY, "horizon", "horizn"), "Did you mean 'horizon'?"),
        ((STUDY, "2022", "2900"), "1 to 500 years"),
        ((STUDY, "'town'", "'twon'"), "Did you mean 'town'?"),
        ((STUDY, "2020", "2015"), "no population of level 'town' on 1 January 2015"),
        ((STUDY, "", "scenarios = ['hihg']\n"), "Did you mean 'high'?"),
        ((STUDY, "", "control = 'nothing'\n"), "projections.p.control"),
        ((STUDY, "", "[files.'nowhere.csv']\nyear = 2020\n"), "no data file has this name"),
        ((STUDY, "", "preset = 'ieex'\n"), "births"),
    ],
)
def test_refusal(problems, change, message):
    assert message in problems(change)


def test_a_retired_code_is_refused_with_its_heir(problems):
    message = problems(
        (TREE, "", "C,Gamma,town,R\n"),
        (PEOPLE, "", "C,2015,,,9\n"),
        ("data/territory_changes.csv", "", "year,from_id,to_id\n2016,C,B\n"),
        ("data/births.csv", "", "territory_id,year,births\nC,2018,1\n"),
    )
    assert "data/births.csv, row 2: C is a retired code in 2018: it became B in 2016" in message


@pytest.mark.parametrize(
    ("rows", "lacking"),
    [("x,medium,R,2019,600\n", "does not reach"), ("x,medium,A,2021,1\nx,medium,A,2022,1\n", "B")],
)
def test_a_control_must_cover_the_years_and_territories(problems, rows, lacking):
    message = problems(
        (STUDY, "", "control = 'x'\n"), ("data/published_population.csv", "", PUBLISHED + rows)
    )
    assert "projections.p.control" in message
    assert lacking in message.partition("projections.p.control")[2]


def test_all_problems_come_at_once(problems):
    message = problems(
        (PEOPLE, ",50\n", ",-5\n"), (PEOPLE, "", "Z,2020,,,5\n"), ("data/mortality.csv", "0.2", "1.5")
    )
    assert len(message.splitlines()) == 3


def test_a_guessed_encoding_is_named_and_a_stated_one_wins(file):
    path, notes = file(GOOD[TREE].replace("Alfa", "Плевен").encode("cp1251")), []
    popduck.read(path, "territories", notes=notes.append)
    assert "Not UTF-8" in notes[0] and "--encoding" in notes[0]
    assert "Плевен" in popduck.read(path, "territories", encoding="cp1251")["name"]
    assert "row 3: is truncated, or is not utf-8" in refusal(path, "territories", encoding="utf-8")


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_the_first_accent_may_come_late(file, encoding):
    rows = "".join(f"T{number},Town,town\n" for number in range(20_000))
    path = file(f"territory_id,name,level\n{rows}Z,Málaga,town\n".encode(encoding))
    assert popduck.read(path, "territories")["name"][-1] == "Málaga"


def test_a_level_in_another_case_is_the_same_level(file):
    path = file(GOOD[TREE] + "C,Gamma,Town,R\n")
    assert popduck.read(path, "territories")["level"].to_list() == ["town", "town", "town", "region"]


def test_parents_saved_as_decimals_are_found(file):
    """The root's empty cell makes pandas write the whole column so."""
    path = file("territory_id,name,level,parent_id\n01,A,p,\n10,B,p,\n01001,C,m,1.0\n10001,D,m,10.0\n")
    tree = popduck.read(path, "territories").drop_nulls("parent_id")
    assert dict(tree.select("territory_id", "parent_id").rows()) == {"01001": "01", "10001": "10"}


def test_limits(file, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 2**20)
    assert "is more than the limit of 1 MiB" in refusal(file(b"a" * 2**21))
    assert "unpacks to more than the limit" in refusal(file(gzip.compress(b"a" * 2**21)))
    assert "truncated" in refusal(file(gzip.compress(GOOD[PEOPLE].encode())[:-12]))


@pytest.mark.parametrize("table", ["net_migration", "assumed_net_migration"])
def test_thousands_in_a_balance_are_not_taken_for_decimals(file, table):
    scenario = ("scenario,", "medium,") if table.startswith("assumed") else ("", "")
    text = "{0}territory_id,year,migrants\n{1}A,2020,{2}\n{1}B,2020,40\n"
    assert popduck.read(file(text.format(*scenario, '"-1,227"')), table)["migrants"].to_list() == [-1227, 40]
    assert "could be a decimal or thousands" in refusal(file(text.format(*scenario, "-1.227")), table)


@pytest.mark.parametrize(("row", "column"), [(1_048_575, 16_383), (1_048_575, 30), (2000, 16_383)])
def test_a_cell_far_from_the_table_is_refused_before_it_is_held(tmp_path, row, column):
    with xlsxwriter.Workbook(path := tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["territory_id", "year", "population"])
        sheet.write_row(1, 0, ["A", 2020, 5])
        sheet.write(row, column, "x")
    assert "the limit is 30,000,000. Delete any stray cell" in refusal(path)


def test_a_far_cell_that_is_only_formatted_does_no_harm(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["territory_id", "year", "population"])
        sheet.write_row(1, 0, ["A", 2020, 5])
        sheet.write_blank(1_048_575, 16_383, None, book.add_format({"bold": True}))
    assert popduck.read(path, "population")["population"].to_list() == [5]


def test_too_many_lines_or_columns(file):
    head = b"territory_id,year,population\nA,2020,1\n"
    assert "lines; the limit is 20,000,000" in refusal(file(gzip.compress(head + b"\n" * 20_000_000)))
    assert "over 150 times its size" in refusal(file(gzip.compress(head + b" " * 70_000_000)))
    assert "row 200003: 'zz' is not a number" in refusal(file(head + b",,\n" * 200_000 + b"B,2020,zz\n"))
    assert "columns; the limit is 20,000" in refusal(file(head + b"," * 30_000))


def test_deep_nesting_is_refused(problems, file):
    assert "study.toml: has lists or tables nested" in problems((STUDY, "", f"x = {'[' * 5000}{']' * 5000}"))
    assert "nested too deeply" in refusal(file('{"a":' * 100_000, "deep.json"), "boundaries")
