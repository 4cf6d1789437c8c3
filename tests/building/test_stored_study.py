"""A database holds its whole study, so that the file alone has all that a build needs."""

import shutil
import tomllib

import duckdb
import pytest
from polars.testing import assert_frame_equal

import awkward_study
import popduck
from popduck.database import stored_study
from popduck.database.connection import INPUT_SCHEMA
from popduck.database.preparing import checked_tables, store
from popduck.inputs.shipped import DEMO_STUDY
from popduck.study import Study, load_study
from studies import copy_study, prepare, write_study

OTHER_SECTIONS = """
[what_ifs.boom]
place = "01002"
extra_migrants = 100

[estimates.from_census]
level = "municipality"
base_year = 2021
last_year = 2025
censuses = [2021-01-01, 2023]

[typology]
period_years = 3

[present_population]
extrapolation = "trend"

[schools]
age_at_grade_0 = 4

[names]
boom = "Boom"

[derived]
enrolment_tolerance = 0.1

[stable_populations]
family = "west"

[files."births.csv"]
decimal = "."

[attach]
office = "office.duckdb"

[queries]
dwellings = "from office.dwellings"
"""


def with_every_section(folder):
    copy_study(DEMO_STUDY, folder, (DEMO_STUDY / "study.toml").read_text("utf-8") + OTHER_SECTIONS)
    with duckdb.connect(folder / "office.duckdb") as office:
        office.execute("create table dwellings as select '01002' territory_id, 2025 as year, 9000 dwellings")
    sections = {name for name, field in Study.model_fields.items() if field.default_factory or field.default}
    written = tomllib.loads((folder / "study.toml").read_text("utf-8"))
    assert sections - written.keys() == {"foreign_subgroups", "census_breaks"}
    return folder


def counted_in_june(folder):
    tables = {
        "territories:territory_id,name,level": [("A", "Alfa", "town")],
        "population:territory_id,reference_date,population": [
            ("A", f"{year}-06-30", 50) for year in (2020, 2021)
        ],
    }
    return write_study(folder, 'name = "Cañada\'s {{ 1 }}"', tables)


@pytest.mark.parametrize("write", [with_every_section, awkward_study.write, counted_in_june])
def test_a_stored_study_gives_the_same_tables_without_its_files(write, tmp_path):
    folder = write(tmp_path / "study")
    tables, before = prepare(folder), load_study(folder)
    shutil.rmtree(folder)
    with duckdb.connect() as connection:
        store(connection, INPUT_SCHEMA, tables)
        study, inputs = stored_study.read(connection)
    assert study.model_dump() == before.model_dump()
    again = checked_tables(study, inputs)
    assert again.keys() == tables.keys()
    for name, table in tables.items():
        assert_frame_equal(again[name], table, check_exact=True)


def test_a_built_file_has_the_study_as_it_was_written(demo):
    study, inputs = stored_study.read(demo)
    assert study.written == tomllib.loads((DEMO_STUDY / "study.toml").read_text("utf-8"))
    assert_frame_equal(checked_tables(study, inputs)["projections"], prepare(DEMO_STUDY)["projections"])


def test_a_database_without_its_study_says_what_to_do(tmp_path):
    duckdb.connect(tmp_path / "other.duckdb").close()
    with pytest.raises(popduck.PopduckError, match="Build it again from the study's folder"):
        popduck.build(tmp_path / "other.duckdb")
