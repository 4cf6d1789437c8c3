"""Censuses on different days, heaped ages, and years with no count, in places whose truth is known."""

from datetime import date

import numpy as np
import polars as pl
import pytest
from pytest import approx

import simulated
from popduck.demography import heaping, life_table
from popduck.inputs.readers.days import one_count_a_year
from shared_data import fault, shared
from simulated import AGES, BIRTH_RATES, DEATH_RATES, by_cell
from studies import one, rows, write_study

STOCKS, _ = simulated.history(100_000, 45, arriving=0.02)
"""On 1 January from 1980, growing by 1 to 2% a year."""
DAYS = {
    "steady": ["1990-10-01", "2000-10-01", "2010-10-01"],
    "moving": ["1990-12-01", "2000-02-01", "2010-10-01"],
    "january": ["1990-01-01", "2000-01-01", "2010-01-01"],
    "mixed": ["1990-11-15", "2000-09-01", "2010-01-01"],
}


def on(day):
    when = date.fromisoformat(day)
    gone = (when - date(when.year, 1, 1)).days / 365
    return (1 - gone) * STOCKS[when.year - 1980] + gone * STOCKS[when.year - 1979]


def heaped(people, tens=0.4, fives=0.2):
    """Those shares of the people within two years of a round age give that age."""
    given = people.copy()
    for age in range(10, 95, 5):
        moved = people[..., age - 2 : age + 3] * (fives if age % 10 else tens)
        given[..., age - 2 : age + 3] -= moved
        given[..., age] += moved.sum(axis=-1)
    return given


def study(folder, counts, base_years, tables=None):
    """Each place is a country of its own."""
    settings = "".join(
        f'[projections.from_{year}]\nlevel = "country"\nbase_year = {year}\nhorizon = {year + 10}\n'
        for year in base_years
    )
    places = sorted({row[0] for row in counts})
    rates = [simulated.rate_tables(place, 1989) for place in places]
    given = {
        "territories:territory_id,name,level,parent_id": [(place, place, "country", "") for place in places],
        "population:territory_id,reference_date,sex,age,population": counts,
    }
    return write_study(
        folder,
        settings,
        given | (tables or {key: [row for own in rates for row in own[key]] for key in rates[0]}),
    )


def censuses(days, later=()):
    return [row for place in days for day in (*days[place], *later) for row in by_cell(place, day, on(day))]


def projected(database, place, year, projection="from_2010"):
    query = """select list(population order by sex desc, age) from projected_population
        where projection = ? and territory_id = ? and year = ?"""
    return np.reshape(one(database, query, projection, place, year), (2, -1))


@pytest.fixture(scope="module")
def dated(built):
    return built("census_days", lambda folder: study(folder, censuses(DAYS), (2000, 2010)))


@pytest.mark.parametrize(("place", "twin"), [("moving", "steady"), ("mixed", "january")])
def test_the_days_of_earlier_censuses_make_no_difference(dated, place, twin):
    assert projected(dated, place, 2020).sum() == approx(projected(dated, twin, 2020).sum(), rel=0.003)
    query = """select list(population order by year, sex) from popduck_work.projection_stocks
        where projection = 'from_2010' and territory_id = ?"""
    assert one(dated, query, place) == approx(one(dated, query, twin), rel=0.003)


def test_each_census_is_shown_as_published_and_can_be_a_base(dated):
    query = """select reference_date::varchar, sum(population) from population_facts
        where series = 'observed' and territory_id = ? group by all"""
    for place, days in DAYS.items():
        assert dict(rows(dated, query, place)) == approx({day: on(day).sum() for day in days})
        assert projected(dated, place, 2000, "from_2000") == approx(on(days[1]))
    assert "2000-02-01" in one(dated, "select message from data_quality where kind = 'other_days'")


def test_later_counts_on_another_day_change_nothing(built):
    days, later = {"moving": DAYS["moving"]}, ["2015-01-01", "2020-01-01", "2022-04-01"]
    before = built("before", lambda folder: study(folder, censuses(days), [2010]))
    after = built("after", lambda folder: study(folder, censuses(days, later), [2010]))
    assert projected(after, "moving", 2020) == approx(projected(before, "moving", 2020), rel=1e-9)
    assert one(after, "select reference_day from study") == "10-01"


def test_a_later_count_by_sex_does_not_change_how_an_earlier_one_is_split(built):
    counts = [("a", "2010-01-01", "", simulated.label(age), STOCKS[30][:, age].sum()) for age in AGES]
    counts += by_cell("a", "2011-01-01", STOCKS[31] * [[1.5], [0.5]])
    database = built("later_sexes", lambda folder: study(folder, counts, [2010]))
    assert projected(database, "a", 2010).sum(axis=1) == approx(STOCKS[30].sum(axis=1), rel=0.03)


def test_a_count_on_the_usual_day_stands_for_its_year():
    days = [("a", 2010, None), ("a", 2010, date(2010, 4, 1)), ("b", 2010, date(2010, 4, 1))]
    counts = pl.DataFrame(days, ["territory_id", "year", "reference_date"], orient="row")
    standing = one_count_a_year(counts.with_columns(source=pl.lit(None, pl.String)))
    assert standing["reference_date"].is_null().to_list() == [True, False, True]
    assert standing["counted_on"].to_list() == [None, None, date(2010, 4, 1)]


def test_brazils_four_censuses_are_all_used(built):
    brazil = built("brazil_censuses", shared("studies/brazil-censuses"))
    query = "select year, sum(population) from observed_population where level = 'mesoregion' group by all"
    published = {1980: 118_897_635, 1991: 146_825_475, 2000: 169_799_170, 2010: 190_755_799}
    assert dict(rows(brazil, query)) == published


@pytest.fixture(scope="module")
def rough(built):
    """Counted every third year, with events in every year. One place gives round ages."""
    counts, deaths, births = [], [], []
    for place, given in (("exact", lambda people: people), ("round", heaped)):
        for year in range(1998, 2011, 3):
            counts += by_cell(place, f"{year}-01-01", given(STOCKS[year - 1980]))
        for year in range(1998, 2010):
            people = on(f"{year}-07-02")
            deaths += by_cell(place, year, people * DEATH_RATES)
            births += [(place, year, age, people[1, age] * BIRTH_RATES[age]) for age in range(15, 50)]
    tables = {
        "deaths:territory_id,year,sex,age,deaths": deaths,
        "births:territory_id,year,mother_age,births": births,
    }
    return built("rough_counts", lambda folder: study(folder, counts, [2010], tables))


@pytest.mark.parametrize("place", ["exact", "round"])
@pytest.mark.parametrize("year", [2004, 2005, 2006])
def test_every_year_between_counts_has_its_rates(rough, place, year):
    query = """select life_expectancy_female, total_fertility, death_rate_mid_year, death_rate_january
        from indicators where series = 'observed' and territory_id = ? and year = ?"""
    life, fertility, *crude = one(rough, query, place, year)
    deaths = 1000 * (on(f"{year}-07-02") * DEATH_RATES).sum()
    assert life == approx(life_table(DEATH_RATES).ex[1, 0], abs=0.1)
    assert fertility == approx(1.8, rel=0.01)
    assert crude == approx([deaths / on(f"{year}-{day}").sum() for day in ("07-02", "01-01")], rel=0.001)


def test_a_projection_starts_from_smoothed_ages_and_says_so(rough):
    assert projected(rough, "round", 2010).sum(axis=1) == approx(STOCKS[30].sum(axis=1))
    for year in (2010, 2020):
        smoothed, exact = (projected(rough, place, year) for place in ("round", "exact"))
        assert np.abs(smoothed - exact).sum() < 0.015 * exact.sum()
    assert one(rough, "select territory_id from data_quality where kind = 'heaped_ages'") == "round"


def test_the_observed_tables_keep_their_heaps(rough):
    given, where = heaped(STOCKS[30]), "territory_id = 'round' and year = 2010"
    query = f"select sum(population) from observed_population where {where} and age_from = 40"
    assert one(rough, query) == approx(given[:, 40].sum())
    query = f"select share_65_plus from indicators where {where} and series = 'observed'"
    assert one(rough, query) == approx(100 * given[:, 65:].sum() / given.sum())


def test_whipples_index_runs_from_100_to_500():
    assert heaping.whipple(np.array([np.ones(101), AGES % 5 == 0])) == approx([100, 500])


def test_chance_and_real_cohorts_are_no_heaps():
    people, random = STOCKS[30].sum(axis=0), np.random.default_rng(1)
    for size in (30, 300, 3000):
        assert not heaping.is_heaped(random.poisson(people * size / people.sum(), (5000, 101))).any()
    assert not heaping.is_heaped(people * np.where(np.isin(AGES, (35, 60)), 1.8, 1))
    assert heaping.is_heaped(heaped(people, 0.1, 0.0))


def test_a_village_is_heaped_with_its_area_and_an_exact_city_is_not():
    people = STOCKS[30].sum(axis=0)
    village = heaped(people) / 3000
    assert not heaping.is_heaped(village)
    assert heaping.is_heaped_like(np.array([village, people]), np.array(160.0)).tolist() == [True, False]


@pytest.mark.parametrize("name", ["census-day-dropped", "age-heaping", "gaps-in-years"])
def test_the_shared_faults(built, name):
    folder, check = fault(f"0.2.0/studies/{name}")
    assert one(built(name, folder), check)
