"""A scenario from SQL alone: rows inserted in a built file, which is then built again with no folder."""

import shutil

import duckdb
import pytest

import commands
import popduck
from popduck.inputs.inserted import INSERTABLE
from popduck.inputs.shipped import DEMO_STUDY
from studies import copy_study, one, rows

SETTINGS = "[projections.p]\nlevel = 'municipality'\nbase_year = 2025\nhorizon = 2030\n"
MIGRANTS = "insert into popduck_assumptions.extra_migration (territory_id, scenario, year, migrants) values "
LEVELS = (
    "insert into popduck_assumptions.assumed_levels (territory_id, scenario, year, measure, value) values "
)
TOTALS = "select scenario, territory_id, year, round(population, 6) from projected_totals order by all"


def write(folder):
    copy_study(DEMO_STUDY, folder, SETTINGS)
    (folder / "data/developments.csv").unlink()
    (folder / "data/extra_migration.csv").write_text("territory_id,year,migrants\n01001,2026,10\n")
    return folder


@pytest.fixture
def file(build_once, tmp_path):
    return shutil.copyfile(build_once("to_insert_in", write), tmp_path / "study.duckdb")


def execute(file, statement):
    with duckdb.connect(file) as connection:
        return rows(connection, statement)


def test_every_file_has_the_empty_tables(file):
    for name in INSERTABLE:
        assert execute(file, f"select count(territory_id) from popduck_assumptions.{name}") == [(0,)]


@pytest.mark.slow
def test_rows_give_what_files_would_and_last_until_they_are_deleted(file, tmp_path):
    before = execute(file, TOTALS)
    execute(file, MIGRANTS + "('01002', 'factory', 2026, 500)")
    execute(file, LEVELS + "('01002', 'babies', 2027, 'total_fertility', 2.5)")
    execute(file, "alter table popduck_assumptions.dwellings add column why varchar")
    assert "warning:" not in commands.run("popduck", "build", file, cwd=tmp_path).stderr
    with popduck.connect(file) as built:
        for table in (
            "projections",
            "projected_population",
            "indicators",
            "population_facts",
            "rounded_totals",
        ):
            assert {"factory", "babies"} < {name for (name,) in rows(built, f"select scenario from {table}")}
        fertility = "select total_fertility from indicators where (scenario, territory_id, year) = (?, ?, ?)"
        assert one(built, fertility, "babies", "01002", 2027) == pytest.approx(2.5)
    inserted = execute(file, TOTALS)

    folder = write(tmp_path / "folder")
    assert execute(popduck.build(folder, file), TOTALS) == inserted
    assert execute(popduck.build(file, full=True), TOTALS) == inserted
    assert execute(file, "select migrants from popduck_assumptions.extra_migration") == [(500,)]
    assert execute(file, "select why from popduck_assumptions.dwellings") == []
    other = popduck.build(file, tmp_path / "other.duckdb")
    assert execute(popduck.build(other), TOTALS) == inserted

    (folder / "study.toml").write_text(SETTINGS + "scenarios = ['medium', 'babies']")
    (folder / "data/extra_migration.csv").write_text(
        "territory_id,scenario,year,migrants\n01001,,2026,10\n01002,factory,2026,500\n"
    )
    (folder / "data/assumed_levels").mkdir()
    (folder / "data/assumed_levels/babies.csv").write_text(
        "territory_id,scenario,year,measure,value\n01002,babies,2027,total_fertility,2.5\n"
    )
    assert execute(popduck.build(folder), TOTALS) == inserted

    execute(
        file, "delete from popduck_assumptions.extra_migration; drop table popduck_assumptions.assumed_levels"
    )
    assert execute(popduck.build(file), TOTALS) == before
    assert execute(file, "from popduck_assumptions.assumed_levels") == []


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        (MIGRANTS + "('01002', 'a', 2026, 5), ('99', 'a', 2026, 5)", "extra_migration, row 2.*'99'"),
        (MIGRANTS + "('01001', null, 2026, 5)", "row 1.*duplicate of data/extra_migration.csv"),
        (MIGRANTS + "('01002', 'a', 2026, null)", "extra_migration"),
        (LEVELS + "('01002', 'a', 2027, 'total_fertility', 25)", "assumed_levels, row 1.*cannot be met"),
        (MIGRANTS + "('01002', 'Medium', 2026, 5)", "'Medium' as 'medium'"),
        (MIGRANTS + "('01002', 'a', 2030, 5)", "last year with migration is 2029"),
        (LEVELS + "('01002', null, 2027, 'total_fertility', 2)", "assumed_levels.*scenario"),
        ("create table popduck_assumptions.dwelings as select 1", "Did you mean 'dwellings'"),
        (
            "insert into popduck_assumptions.extra_migration (territory_id, year, sex, migrants)"
            " values ('01001', 2026, 'male', 4), ('01001', 2026, 'female', 6)",
            "counts again what data/extra_migration.csv",
        ),
    ],
)
def test_faulty_rows_are_refused_and_kept(file, statement, said):
    execute(file, statement)
    before = file.read_bytes()
    with pytest.raises(popduck.PopduckError, match=said):
        popduck.build(file)
    assert file.read_bytes() == before


def test_a_writer_in_this_program_is_told_to_close(file):
    with popduck.connect(file, read_only=False), pytest.raises(popduck.PopduckError, match="Close that"):
        popduck.build(file)
