"""`popduck init --fetch` makes a study that builds with no network."""

import tomllib

import openpyxl
import pytest

import popduck
from commands import popduck as command
from downloads import services
from downloads.services import serving
from popduck.inputs.downloads.fetching import fetch
from popduck.inputs.downloads.regions import init_from_downloads
from popduck.inputs.fetched import fetched
from popduck.inputs.loading import load_inputs
from popduck.study import load_study
from reports import carried


@pytest.mark.slow
def test_three_commands_lead_to_a_report_that_cites_its_data(tmp_path):
    study = tmp_path / "coast"
    with serving(services.eurostat) as server:
        assert (
            "warning" not in command("init", study, "--fetch", "eurostat:QQ61", "--server", server.url).stderr
        )
    with popduck.connect(database := popduck.build(study)) as connection:
        query = "select distinct territory_id from projected_totals where year = 2048 order by all"
        assert connection.sql(query).fetchall() == [("QQ61",), ("QQ611",), ("QQ612",)]
        cited = connection.sql("select input_table from data_quality where kind = 'download'").fetchall()
    assert {table for (table,) in cited} == {"population", "births", "deaths", "fertility", "mortality"}
    (source,) = (
        one
        for one in carried(popduck.write_report(database, tmp_path / "r.html"))["sources"]
        if one["table"] == "population"
    )
    record = fetched(study)[source["file"]]
    assert (source["address"], source["date"], source["changed"]) == (record.address, record.date, False)
    assert "demo_r_pjangrp3" in record.address
    book = openpyxl.load_workbook(*popduck.export(database, tmp_path / "x.xlsx", tables="totals"))
    assert ("Population", f"{record.file} · downloaded on {record.date} from {record.address}") in book[
        "Notes"
    ].values


def test_fetching_a_table_again_replaces_what_init_saved(tmp_path):
    with serving(services.eurostat) as server:
        init_from_downloads(tmp_path, "eurostat:QQ61", print, server.url)
        before = set((tmp_path / "data/mortality").iterdir())
        options = ("--within", "qq61", "--select", "indic_de=DEATHRATE", "--server", server.url)
        done = command("fetch", "eurostat:demo_r_mlife", "--as", "mortality", "--into", tmp_path, *options)
    assert set((tmp_path / "data/mortality").iterdir()) == before
    assert "another selection" not in done.stderr


def test_another_selection_is_pointed_out_and_never_counted_twice(tmp_path):
    def people():
        return load_inputs(load_study(tmp_path)).tables["population"]["population"].sum()

    with serving(services.eurostat) as server:
        init_from_downloads(tmp_path, "eurostat:QQ61", print, server.url)
        before, source = people(), "eurostat:demo_r_pjangrp3"
        options = ("--within", "QQ61", "--select", "sex=T", "--server", server.url)
        done = command("fetch", source, "--as", "population", "--into", tmp_path, *options)
        assert "eurostat_demo_r_pjangrp3_QQ61.json is another selection" in done.stderr
        assert people() == before
        fetch(source, "population", tmp_path, server=server.url, select={"geo": "QQ611"})
    with pytest.raises(popduck.PopduckError, match="duplicate of"):
        people()


def test_a_province_goes_without_a_table_that_fails(tmp_path):
    warnings = []
    with serving(services.ine) as server:
        init_from_downloads(tmp_path, "ine:29", warnings.append, server.url)
    assert [warning.split(".")[0] for warning in warnings] == ["The study has no mortality"]
    tables = load_inputs(load_study(tmp_path)).tables
    assert set(tables["territories"]["territory_id"]) == {"ES", "CA01", "29", "29001", "29002"}
    assert tables["births"]["births"].sum() == 30 * 2 * 6
    assert "download" in popduck.check(tmp_path)["kind"]


def test_a_study_corrects_the_ids(tmp_path):
    (tmp_path / "seeds").mkdir()
    corrections = "service,table,id\neurostat,births,\neurostat,fertility,demo_r_mlife\n"
    (tmp_path / "seeds/downloads.csv").write_text(corrections)
    warnings = []
    with serving(services.eurostat) as server:
        init_from_downloads(tmp_path, "eurostat:QQ611", warnings.append, server.url)
    assert not (tmp_path / "data/births").exists()
    assert "ignore = true" in warnings[0]
    assert tomllib.loads((tmp_path / "study.toml").read_text())["projections"].keys() == {"nuts3"}
    assert "download" in popduck.check(tmp_path)["kind"]


def test_nothing_is_written_without_a_population(tmp_path):
    with serving(lambda _: "Error") as server, pytest.raises(popduck.PopduckError, match="Error"):
        init_from_downloads(tmp_path / "new", "ine:29", print, server.url)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_a_province_starts_from_the_latest_census_and_keeps_its_history(tmp_path):
    with serving(services.ine) as server:
        init_from_downloads(tmp_path, "ine:29", print, server.url)
    study = load_study(tmp_path)
    assert (study.projections["municipality"].base_year, study.census_breaks) == (2025, [2020])
    with popduck.connect(popduck.build(tmp_path)) as connection:
        query = """select year, population from indicators
            where territory_id = '29001' and coalesce(scenario, '') not in ('low', 'high')"""
        people = dict(connection.sql(query).fetchall())
    assert [people[year] for year in (2015, 2020, 2021, 2022, 2025)] == [3600, 3600, 3838, 3838, 3838]
    # The step of 238 people between the sources is not taken for growth.
    assert people[2026] < 3838 + 10


def test_without_the_census_the_register_serves(tmp_path, monkeypatch):
    monkeypatch.delitem(services.INE, "68542")
    warnings = []
    with serving(services.ine) as server:
        init_from_downloads(tmp_path, "ine:29", warnings.append, server.url)
    study = load_study(tmp_path)
    assert "no population from table 68542" in warnings[0]
    assert (study.projections["municipality"].base_year, study.census_breaks) == (2022, [])


def test_a_table_that_is_only_queued_is_not_left_out(tmp_path):
    def answer(request):
        queued = {"error": [{"status": 413, "label": "ASYNCHRONOUS_RESPONSE. Try again later."}]}
        return services.Answer(queued, 413) if "magec3" in request.path else services.eurostat(request)

    with serving(answer) as server, pytest.raises(popduck.PopduckError, match="still queued"):
        init_from_downloads(tmp_path, "eurostat:QQ61", print, server.url)
    assert list(tmp_path.iterdir()) == []
