import csv
import shutil
from datetime import datetime

import openpyxl
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import popduck
from popduck.outputs import selection
from popduck.outputs.exporting import workbook
from studies import one

KEYS = ["series", "scenario", "territory_id", "year"]


def as_frames(database, folder, **options):
    return {
        file.stem: pl.read_parquet(file)
        for file in popduck.export(database, folder, format="parquet", **options)
    }


@pytest.fixture(scope="module")
def exported(demo_database, tmp_path_factory):
    return as_frames(demo_database, tmp_path_factory.mktemp("export"))


@pytest.fixture(scope="module")
def book(awkward_database, tmp_path_factory):
    (file,) = popduck.export(awkward_database, tmp_path_factory.mktemp("export") / "results.xlsx")
    return openpyxl.load_workbook(file)


def test_tables_are_the_same_when_made_a_scenario_at_a_time(demo_database, exported, tmp_path, monkeypatch):
    monkeypatch.setattr(selection, "MOST_AT_ONCE", 0)
    tables = ["components", "indicators", "age_bands"]
    for name, rows in as_frames(demo_database, tmp_path, tables=tables).items():
        assert_frame_equal(rows, exported[name])


def test_a_bad_limit_on_memory_is_named(demo_database, tmp_path, monkeypatch):
    monkeypatch.setenv("POPDUCK_MEMORY_LIMIT", "plenty")
    with pytest.raises(popduck.PopduckError, match="POPDUCK_MEMORY_LIMIT: 'plenty' is not an amount"):
        popduck.export(demo_database, tmp_path)


def test_age_groups_sum_to_their_totals(exported):
    summed = exported["ages"].group_by(KEYS).agg(pl.sum("population")).sort(KEYS)
    totals = exported["totals"].join(summed, on=KEYS, how="semi").select(summed.columns).sort(KEYS)
    assert_frame_equal(summed, totals)
    assert set(summed["series"]) == {"province", "municipal", "regional", "backtest", "rolled"}


@pytest.mark.parametrize(("table", "figure"), [("ages", "population"), ("components", "births")])
def test_municipalities_sum_to_their_province(exported, table, figure):
    rows = exported[table].filter(series="municipal")
    keys = [*KEYS, *(["sex", "age"] if table == "ages" else [])]
    towns = rows.filter(level="municipality").with_columns(pl.col("territory_id").str.head(2))
    assert_frame_equal(
        towns.group_by(keys).agg(pl.sum(figure)).sort(keys),
        rows.filter(level="province").select(*keys, figure).sort(keys),
    )


def test_whole_persons_stay_close_to_the_exact_figures(exported, demo):
    exact = demo.sql("select projection as series, * from projected_totals").pl()
    both = exact.join(exported["totals"].filter(pl.col("level") != "school district"), on=KEYS)
    assert (both["population"] - both["population_right"]).abs().max() < 1
    assert exported["components"].filter(series="province")["adjustment"].abs().max() <= 4


def test_a_selection_has_the_same_figures_as_the_whole(exported, demo_database, tmp_path):
    filters = {
        "territories": ["eider sands"],
        "projections": ["municipal"],
        "scenarios": ["low"],
        "years": [2030],
    }
    chosen = as_frames(demo_database, tmp_path, **filters)
    assert list(chosen) == list(exported)
    for table, rows in chosen.items():
        whole = exported[table].filter(territory_id="01002", series="municipal", scenario="low", year=2030)
        assert_frame_equal(rows, whole)


def test_ages_can_be_grouped_otherwise(demo_database, demo, tmp_path):
    options = {"tables": ["ages"], "levels": ["region"], "projections": ["rolled"], "years": [2025]}
    ages = as_frames(demo_database, tmp_path, age_width=30, open_age=65, **options)["ages"].filter(sex="male")
    assert ages["age"].to_list() == ["0-29", "30-59", "60-64", "65+"]
    query = """select sum(population) from rounded_population
        where series = 'rolled' and level = 'region' and reference_date = '2025-01-01'
        and sex = 'male' and age >= 65"""
    assert ages["population"][-1] == one(demo, query)


def test_any_stored_table_is_exported_as_it_is(demo_database, demo, tmp_path):
    (file,) = popduck.export(
        demo_database, tmp_path / "x.parquet", tables="projected_population", territories="01002"
    )
    stored = demo.sql("from projected_population where territory_id = '01002'").pl()
    assert_frame_equal(pl.read_parquet(file), stored, check_row_order=False)


def test_the_workbook_is_laid_out_for_publication(book):
    assert book.sheetnames[:5] == ["Notes", "Totals", "Ages", "Components", "Indicators"]
    assert {sheet.freeze_panes for sheet in book.worksheets[1:]} == {"E2"}
    heading, *ages = book["Ages"].values
    total = heading.index("Total")
    assert heading[total + 1] == "0-4"
    assert all(row[total] == sum(row[total + 1 :]) and isinstance(row[total], int) for row in ages)


def test_the_workbook_follows_the_language(book, awkward_database, tmp_path):
    (file,) = popduck.export(awkward_database, tmp_path / "x.xlsx", language="es", author="=Ana")
    spanish = openpyxl.load_workbook(file)
    assert spanish.sheetnames[:3] == ["Notas", "Totales", "Edades"]
    (heading, *ages), (_, *english) = spanish["Edades"].values, book["Ages"].values
    assert heading[:8] == ("Serie", "Escenario", "Código", "Territorio", "Nivel", "Año", "Sexo", "Total")
    assert {row[6] for row in ages} == {"Hombres", "Mujeres"}
    assert [row[7:] for row in ages] == [row[7:] for row in english]
    assert "Edad media" in next(spanish["Indicadores"].values)
    assert (spanish["Notas"]["B2"].value, spanish["Notas"]["B2"].data_type) == ("=Ana", "s")
    with pytest.raises(popduck.PopduckError, match="no translation into 'fr'"):
        popduck.export(awkward_database, file, language="fr")


def test_names_and_codes_stay_text_in_the_workbook(book):
    cells = [cell for sheet in book for row in sheet.iter_rows(max_col=5) for cell in row]
    assert {"=1+1", "007", "https://example.org"} <= {cell.value for cell in cells}
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]


def test_csv_is_safe_for_spreadsheets_unless_raw(awkward_database, tmp_path):
    def column(name, encoding, delimiter=",", **options):
        (file,) = popduck.export(awkward_database, tmp_path / "x.csv", tables=["indicators"], **options)
        with file.open(encoding=encoding, newline="") as text:
            return {row[name] for row in csv.DictReader(text, delimiter=delimiter)}

    assert {"'=1+1", "'@Hamlet", "'+Sud; -Est", 'L\'Àlora, "la vieja"'} <= column("name", "utf-8-sig")
    assert {"=1+1", "@Hamlet"} <= column("name", "utf-8", raw=True)
    rates = column("growth_rate", "utf-8-sig", ";", decimal_comma=True)
    assert min(float(rate.replace(",", ".")) for rate in rates if "," in rate) < 0


def test_every_kind_of_value_reaches_its_cell(demo_database, tmp_path):
    texts = [" a & <b> ", "two\nlines", "_x0041_", "bell\a"]
    with popduck.connect(copy := shutil.copy(demo_database, tmp_path), read_only=False) as connection:
        connection.execute(
            """create table own as select unnest(?) as text, true as flag, date '2030-02-01' as day,
            -1.5e-9::double as tiny, 2.5 as exact, 'inf'::double as endless, null::int as blank""",
            [texts],
        )
    (file,) = popduck.export(copy, tmp_path / "x.xlsx", tables="own")
    _, first, *_ = openpyxl.load_workbook(file)["own"].values
    assert first == (texts[0], True, datetime(2030, 2, 1), -1.5e-9, 2.5, None, None)
    assert pl.read_excel(file, sheet_name="own")["text"].to_list() == texts


def test_a_long_table_goes_on_over_further_sheets(book, awkward_database, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 200)
    split = openpyxl.load_workbook(*popduck.export(awkward_database, tmp_path / "x.xlsx", tables=["ages"]))
    assert split.sheetnames[1:3] == ["Ages", "Ages 2"]
    assert [row for sheet in split.worksheets[1:] for row in list(sheet.values)[1:]] == list(
        book["Ages"].values
    )[1:]


def test_too_large_a_workbook_is_refused_and_the_old_one_kept(awkward_database, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_CELLS", 1000)
    (tmp_path / "x.xlsx").write_text("old")
    with pytest.raises(popduck.PopduckError, match="--territory"):
        popduck.export(awkward_database, tmp_path / "x.xlsx")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("out", "options", "message"),
    [
        ("x.csv", {"territories": ["Eider Sand"]}, "Did you mean 'Eider Sands'"),
        ("x.csv", {"scenarios": ["hihg"]}, "Did you mean 'high'"),
        ("x.csv", {"tables": ["total"]}, "Did you mean 'totals'"),
        ("x.csv", {"tables": ["totals", "ages"]}, "can hold one table"),
        ("x.csv", {"years": [1900]}, "no rows to export"),
        ("x.csv", {"territories": ["01002"], "levels": ["province"]}, "no province in 01002"),
        ("x.pdf", {}, "must end in"),
    ],
)
def test_mistakes_are_explained(demo_database, tmp_path, out, options, message):
    with pytest.raises(popduck.PopduckError, match=message):
        popduck.export(demo_database, tmp_path / out, **options)
    assert list(tmp_path.iterdir()) == []


def test_grades_and_kinds_add_up_to_their_whole_totals(exported):
    for parts, totals, count, more in (
        ("rolls", "schools", "pupils", ["school_id"]),
        ("households", "homes", "households", []),
    ):
        summed = exported[parts].group_by(*KEYS, *more).agg(summed=pl.sum(count))
        both = exported[totals].join(summed, on=[*KEYS, *more], how="left")
        assert both.height and both["summed"].equals(both[count])
