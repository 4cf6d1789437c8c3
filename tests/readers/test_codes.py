"""Codes that a spreadsheet has changed are restored, and ids that only look changed are left alone."""

import pytest

import popduck
from readers.reading import lines, refusal
from studies import write_study

IDS = ["029", "07", "30", "ES1", "R", "A1", "A1.0", "1", "1.0"]
TREE = "territories:territory_id,name,level,parent_id"


@pytest.fixture
def study(tmp_path):
    return write_study(tmp_path, "", {TREE: [(key, f"Place {n}", "town", "") for n, key in enumerate(IDS)]})


def territory_of(file, heading, written, **options):
    (line,) = lines(file(f"{heading},year,population\n{written},2020,5\n"), **options)
    return line.split(",")[0]


@pytest.mark.parametrize("heading", ["territory_id", "Territory"])
@pytest.mark.parametrize(
    ("written", "meant"), [("'029", "029"), ("29.0", "029"), ("7.0", "07"), ("30.0", "30"), ("ES1.0", "ES1")]
)
def test_a_changed_code_finds_its_territory(file, study, heading, written, meant):
    assert territory_of(file, heading, written, study=study) == meant


@pytest.mark.parametrize("key", IDS)
def test_an_id_matches_itself(file, study, key):
    assert territory_of(file, "territory_id", key, study=study) == key


@pytest.mark.parametrize(
    ("written", "meant"), [("'029", "029"), ("29.0", "29"), ("7.0", "7"), ("A1.0", "A1.0"), ("R.0", "R.0")]
)
def test_with_no_study_only_numbers_are_cleaned(file, written, meant):
    assert territory_of(file, "territory_id", written) == meant


def test_an_unknown_id_is_refused_as_written(file, study):
    path = file("territory_id,year,population\nB1.0,2020,5\n")
    assert "unknown territory 'B1.0'" in refusal(path, study=study)


@pytest.mark.parametrize(
    ("written", "meant"),
    [("'029", "029"), ("29.0", "029"), ("ES1.0", "ES1"), ("R.0", "R"), ("A1.0", "A1.0"), ("1.0", "1.0")],
)
def test_a_parent_is_found(study, written, meant):
    path = study / "data/territories.csv"
    path.write_text(f"{path.read_text()}child,Child,ward,{written}\n")
    assert popduck.read(path, "territories").filter(territory_id="child")["parent_id"].item() == meant


def test_a_province_is_not_silently_taken_for_its_capital(file, tmp_path):
    places = "29,Málaga,province,\n11,Cádiz,province,\n29067,Málaga,town,29\n29038,Cártama,town,29\n"
    file(f"territory_id,name,level,parent_id\n{places}", "spain/data/territories.csv")
    file("territory_id,year,population\n29067,2020,9\n29038,2020,5\n11,2020,7\n", "spain/data/population.csv")
    study = file("", "spain/study.toml").parent

    def births(*names):
        return file(
            "territory_id,year,births\n" + "".join(f"{name},2020,1\n" for name in names),
            "spain/data/births.csv",
        )

    assert "'Málaga' could be 29, 29067" in refusal(births("Málaga", "Cártama"), "births", study=study)
    assert {*popduck.read(births("Málaga", "Cádiz"), "births", study=study)["territory_id"]} == {"29", "11"}
    births("Málaga")
    assert "taken for the province 29" in popduck.check(study).filter(severity="suspicious")["message"].item()
    assert "Did you mean '29038', Cártama?" in refusal(births("Cartma"), "births", study=study)
