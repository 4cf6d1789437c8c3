"""Files as the statistical offices export them."""

import polars as pl
import pytest

import popduck
from readers.reading import refusal
from shared_data import shared


@pytest.mark.parametrize("row", range(17))
def test_the_published_cell_is_read(row):
    cell = pl.read_csv(shared("exports/expected.csv"), infer_schema=False).row(row, named=True)
    options = {} if cell["year"] else {"year": 2020}
    rows = popduck.read(shared(f"exports/{cell['file']}"), cell["table"], **options)
    wanted = {name: cell[name] for name in ("territory_id", "sex", "age") if cell[name]}
    found = rows.filter(**wanted, year=int(cell["year"] or 2020))
    assert found[:, -1].sum() == pytest.approx(float(cell["value"]), rel=1e-12)


def test_all_spain_is_counted_once():
    rows = popduck.read(shared("exports/00000001_2015.px"), "population")
    municipalities = rows.filter(pl.col("territory_id") != "ES")
    assert municipalities["territory_id"].n_unique() == 8119
    assert municipalities["population"].sum() == 46_624_382
    assert rows.filter(territory_id="ES")["population"].sum() == 46_624_382


def test_a_file_with_no_year_asks_for_one():
    assert "--year" in refusal(shared("exports/50376.csv"), "deaths")


def test_a_file_of_births_is_not_taken_for_deaths():
    assert "holds 'Nacimiento', not deaths" in refusal(shared("exports/mnp_births_1975-2024.json"), "deaths")


def test_the_list_of_municipalities_becomes_a_tree():
    tree = popduck.read(shared("exports/diccionario26.xlsx"), "territories")
    assert dict(tree["level"].value_counts().rows()) == {
        "municipality": 8132,
        "province": 52,
        "community": 19,
        "country": 1,
    }
    assert tree.filter(territory_id="08187").row(0) == ("08187", "Sabadell", "municipality", "08")


def test_the_px_of_malaga_equals_its_tidy_table():
    keys = ["territory_id", "year", "sex", "age"]
    px = popduck.read(shared("exports/ine_padron_continuo_33570_malaga.px"), "population")
    tidy = popduck.read(shared("studies/malaga/data/population.csv"), "population")
    assert px.filter(pl.col("territory_id") != "ES").sort(keys).equals(tidy.sort(keys))


@pytest.mark.parametrize(
    "name", ["00000001_2015.px", "galicia.json", "pobmun17.xlsx", "pobmun12.xls", "2865.csv", "tps00001.tsv"]
)
def test_a_download_cut_short_is_refused(name, file):
    content = shared(f"exports/{name}").read_bytes()
    cut = content.rindex(b"\n", 0, len(content) // 2) + 9 if name.endswith("sv") else len(content) // 2
    assert "truncated" in refusal(file(content[:cut], name))
