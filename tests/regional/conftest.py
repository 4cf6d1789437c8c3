from pathlib import Path

import polars as pl
import pytest

import popduck
from regional import fictional_region


def _table(columns, *rows):
    return pl.DataFrame(list(rows), schema=columns.split(), orient="row")


@pytest.fixture(scope="session")
def region_study(tmp_path_factory):
    return fictional_region.write(
        tmp_path_factory.mktemp("region"),
        Path(__file__).with_name("study.toml").read_text("utf-8"),
        published_population=_table(
            "projection scenario territory_id year population", ("county_totals", "only", "V", 2013, 5000)
        ),
        linked_population=_table(
            "territory_id year link people days_present",
            ("a1", 2011, "work", 500, None),
            ("a1", 2013, "work", 700, None),
            ("a1", 2013, "second_home", 1000, 73),
            ("a1", 2013, "overnight_stays", 7300, None),
            ("a1", 2013, "day_trips", 3650, None),
            ("P", 2015, "shopping", 365, 10),
        ),
    )


@pytest.fixture(scope="session")
def region_file(region_study):
    return popduck.build(region_study, region_study / "region.duckdb")


@pytest.fixture(scope="session")
def region(region_file):
    with popduck.connect(region_file) as connection:
        yield connection
