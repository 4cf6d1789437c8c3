"""On real data, the first projected year joins the last observed one, and later data change nothing."""

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from shared_data import shared
from studies import copy_study, one

STUDIES = {
    "bavaria": ("district", 2018),
    "brazil-censuses": ("mesoregion", 2010),
    "colorado": ("place", 2014),
    "connecticut": ("place", 2018),
    "countries": ("place", 2010),
    "england": ("district", 2018),
    "europe": ("region", 2020),
    "finland": ("place", 2024),
    "ine-2024": ("country", 2024),
    "japan": ("place", 2020),
    "malaga": ("municipality", 2022),
    "mexico": ("place", 2010),
    "new-hampshire": ("place", 2023),
    "south-africa": ("place", 2016),
    "spain": ("province", 2018),
    "sweden": ("county", 2016),
}
QUICK = ("finland", "malaga")


def writer(name, level, base, years, methods=("components", "auto")):
    settings = "".join(
        f'[projections.{method}]\nmethod = "{method}"\nlevel = "{level}"\n'
        f"base_year = {base}\nhorizon = {base + years}\n"
        for method in methods
    )

    def write(folder):
        copy_study(shared(f"studies/{name}"), folder, settings)
        for file in (folder / "data").rglob("*.*"):
            if file.relative_to(folder).parts[1].startswith(("assumed_", "published_")):
                file.unlink()
        return folder

    return write


def study(built, name):
    return built(f"first_year_{name}", writer(name, *STUDIES[name], 26 if name in QUICK else 2))


@pytest.mark.parametrize("method", ["components", "auto"])
@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=() if name in QUICK else pytest.mark.slow) for name in STUDIES]
)
def test_the_components_pass_smoothly_into_the_projection(built, name, method):
    connection, (level, base) = study(built, name), STUDIES[name]
    births, deaths, migrants, people = one(
        connection,
        """select sum(births), sum(deaths), sum(net_migration), sum(population) from indicators
        where (series, level, year) = (?, ?, ?)""",
        *(method, level, base),
    )
    # These are the registered events, where there are any.
    last = "select sum(events) from popduck_work.calibrations where (projection, component, year) = (?, ?, ?)"
    assert births == pytest.approx(one(connection, last, method, "fertility", base - 1), rel=0.04)
    assert deaths == pytest.approx(one(connection, last, method, "mortality", base - 1), rel=0.06)

    infants = """select sum(population) from projected_population
        where (projection, level, year, age) = (?, ?, ?, 0)"""
    before, after = (one(connection, infants, method, level, year) for year in (base, base + 1))
    assert after == pytest.approx(before, rel=0.03)

    past = """select list(migrants order by year) from (
        select year, sum(net_migration) as migrants from popduck_work.past_migration
        where projection = ? group by year)"""
    recent = (one(connection, past, method) or [0])[-3:]
    assert min(recent) - 0.001 * people < migrants < max(recent) + 0.001 * people


def test_finlands_infants_are_its_births_and_about_as_many_as_were_counted(built):
    finland = study(built, "finland")
    infants = "select sum(population) from {} where territory_id = 'FI' and year = 2025 and age = 0"
    projected = one(finland, infants.format("projected_population") + " and projection = 'components'")
    births = "select births from indicators where (series, territory_id, year) = ('components', 'FI', 2024)"
    assert projected == pytest.approx(one(finland, births), rel=0.015)
    assert projected == pytest.approx(43_745, rel=0.02)


@pytest.mark.parametrize("method", ["components", "auto"])
def test_finlands_regions_stay_different(built, method):
    query = """select 1000 * net_migration / population from indicators join territories using (territory_id)
        where (series, name, year) = (?, ?, 2040)"""
    kainuu, uusimaa = (one(study(built, "finland"), query, method, name) for name in ("Kainuu", "Uusimaa"))
    assert kainuu < 0 and uusimaa > 4


def test_finlands_regions_keep_their_order_of_fertility(built):
    query = """select list(territory_id order by total_fertility) from indicators
        where (series, level, year) = ('components', 'place', ?)"""
    assert one(study(built, "finland"), query, 2024) == one(study(built, "finland"), query, 2049)


def test_ronda_goes_on_shrinking(built):
    query = """select list(population order by year), max(net_migration / population) from indicators
        where series = 'components' and territory_id = '29084'"""
    people, most_migrants = one(study(built, "malaga"), query)
    assert people == sorted(people, reverse=True) and most_migrants < 0.002


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "level", "base"),
    [("finland", "place", 2024), ("bavaria", "district", 2012), ("brazil-censuses", "mesoregion", 2000)],
)
def test_rows_from_after_the_base_day_change_nothing(built, name, level, base):
    whole = writer(name, level, base, 5)

    def until_the_base(folder):
        for file in (whole(folder) / "data").glob("*.parquet"):
            last = base if file.stem == "population" else base - 1
            pl.read_parquet(file).filter(pl.col("year") <= last).write_parquet(file)
        return folder

    both = built(f"later_{name}", whole), built(f"no_later_{name}", until_the_base)
    for table in ("projected_population", "projection_intervals"):
        frames = [each.sql(f"from {table} order by all").pl() for each in both]
        assert frames[0].height
        assert_frame_equal(*frames, rel_tol=1e-9)


@pytest.mark.slow
def test_colorados_healthy_resorts_keep_their_few_deaths(built):
    """Pitkin County registered 38 to 53 deaths a year in 2010 to 2013."""
    query = "select deaths from indicators where (series, territory_id, year) = ('components', '08097', 2014)"
    assert one(study(built, "colorado"), query) < 80
