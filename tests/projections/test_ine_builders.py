"""INE's builders, against its published series and on Bavaria's registers; and Idescat's scenarios."""

import numpy as np
import polars as pl
import pytest
from pytest import approx

from shared_data import shared
from studies import copy_study, one, rows

SEXES = ("male", "female")


def projections(level, **named):
    """Each is a base year, a horizon and other keys."""
    return "".join(
        f'[projections.{name}]\nlevel = "{level}"\nbase_year = {base}\nhorizon = {horizon}\n{keys}\n'
        for name, (base, horizon, keys) in named.items()
    )


INE = 'preset = "ine"\n'
SPAIN = (
    projections(
        "country",
        free=(2024, 2074, INE),
        limited=(2024, 2074, INE + "life_expectancy_limit = { male = 90, female = 94 }"),
        west=(2024, 2074, INE + 'model_family = "west"'),
        aimed=(2024, 2074, INE + 'scenarios = ["experts", "headline", "wide"]'),
        short=(2024, 2040, INE + 'scenarios = ["experts"]'),
        old=(2016, 2066, 'preset = "ine-2016"\nexcluded_years = [2016]'),
    )
    + """
[scenarios]
experts = { fertility = "experts", mortality = "experts" }
wide = { fertility = "wide" }

[hypotheses]
fertility.experts = { total_fertility = { 2024 = 1.1248, 2038 = 1.24, 2073 = 1.34 } }
fertility.wide = { variance = 40 }
mortality.experts.life_expectancy_male = { 2024 = 80.74, 2073 = 86 }
mortality.experts.life_expectancy_female = { 2024 = 86.2, 2073 = 90 }
migration.medium = { immigrants = 0, emigrants = 0 }
"""
)
BAVARIA = projections(
    "region",
    ine=(2018, 2061, INE + 'scenario_set = "idescat"'),
    plain=(2018, 2036, 'scenarios = ["medium", "high"]\nmigration = "registered"'),
    old=(2018, 2020, 'preset = "ine-2016"'),
    long=(2018, 2020, 'migration = "ine"\nhistory_years = 8'),
)


@pytest.fixture(scope="module")
def spain(built):
    def study(folder):
        copy_study(shared("studies/ine-2024"), folder, SPAIN)
        for file in folder.glob("data/assumed_*ty.parquet"):
            file.unlink()
        # The study has no base for 2016. Any will do, since only the rates are compared.
        base = pl.read_csv(folder / "data/population.csv", infer_schema=False)
        pl.concat([base, base.with_columns(year=pl.lit("2016"))]).write_csv(folder / "data/population.csv")
        return folder

    return built("ine_spain", study)


@pytest.fixture(scope="module")
def bavaria(built):
    return built("ine_bavaria", lambda folder: copy_study(shared("studies/bavaria"), folder, BAVARIA))


def series(connection, indicator, name, scenario="medium", territory="ES"):
    query = f"""select year, {indicator} from indicators
        where series = ? and scenario = ? and territory_id = ? and {indicator} is not null order by year"""
    return dict(rows(connection, query, name, scenario, territory))


def published(measure, sex=None):
    levels = pl.read_csv(shared("studies/ine-2024/data/assumed_levels.csv")).filter(measure=measure)
    return dict((levels.filter(sex=sex) if sex else levels).select("year", "value").rows())


def birth_rates(connection, name, scenario, year):
    query = """select cohort_age, fertility_rate from projected_rates
        where projection = ? and scenario = ? and year = ? and sex = 'female'
            and cohort_age between 15 and 50"""
    return np.array([rate for _, rate in sorted(rows(connection, query, name, scenario, year))])


@pytest.mark.parametrize(("sex", "in_2069"), [("male", 85.8), ("female", 90.0)])
def test_the_default_logistic_ends_where_both_editions_do(spain, sex, in_2069):
    own, ine = series(spain, f"life_expectancy_{sex}", "free"), published("life_expectancy", sex)
    assert (own[2069], own[2073]) == approx((in_2069, ine[2073]), abs=0.2)
    assert own == approx(ine, abs=1.1)  # the study's death rates stop before the pandemic


def test_the_limit_that_was_used_is_told(spain):
    query = "select message from data_quality where kind = 'default_assumption' and projection = ?"
    women, men = sorted(message for (message,) in rows(spain, query, "free"))
    assert "91.0 years" in women and "87.0 years" in men
    assert rows(spain, query, "limited") == []
    assert 87 < series(spain, "life_expectancy_male", "limited")[2073] < 90


@pytest.mark.parametrize("sex", SEXES)
def test_the_logistic_between_ines_first_and_last_year_is_close_to_its_series(spain, sex):
    own = series(spain, f"life_expectancy_{sex}", "aimed", "experts")
    assert own == approx(published("life_expectancy", sex), abs=0.3)
    assert own[2073] == approx({"male": 86, "female": 90}[sex], abs=1e-3)
    short = series(spain, f"life_expectancy_{sex}", "short", "experts")
    assert short == approx({year: own[year] for year in range(2024, 2040)}, abs=1e-3)


def test_a_model_family_changes_the_ages_and_not_the_level(spain):
    free, west = (series(spain, "life_expectancy_male", name) for name in ("free", "west"))
    assert west == approx(free, abs=1e-3)
    assert not np.allclose(
        *(series(spain, "life_expectancy_65_male", n)[2073] for n in ("free", "west")), 1e-3
    )


def test_three_points_give_ines_total_fertility(spain):
    assert series(spain, "total_fertility", "aimed", "experts") == approx(
        published("total_fertility"), abs=0.02
    )


@pytest.mark.parametrize("year", [2024, 2038, 2073])
def test_ines_headline_figures_give_nearly_its_birth_rates(spain, year):
    ine = pl.read_parquet(shared("studies/ine-2024/data/assumed_fertility.parquet")).filter(year=year)
    gap = (
        np.abs(birth_rates(spain, "aimed", "headline", year) - ine["rate"].to_numpy()).sum()
        / ine["rate"].sum()
    )
    assert gap < 0.06


def test_the_trend_to_2015_ends_above_the_edition_of_2016(spain):
    """INE's figures are from the study of its method, section 5.2. The manual reports these gaps."""
    found = np.array([series(spain, f"life_expectancy_{sex}", "old")[2065] for sex in SEXES])
    assert found - [88.6, 91.6] == approx([1.8, 1.35], abs=0.1)


def test_a_stated_variance_widens_the_curve(spain):
    def variance(rates):
        return np.cov(np.arange(len(rates)), aweights=rates, ddof=0) - 1 / 3

    free, wide = birth_rates(spain, "free", "medium", 2030), birth_rates(spain, "aimed", "wide", 2030)
    assert variance(free) < 32 and variance(wide) == approx(40, abs=0.01)


def migrants(connection, name, year=2018):
    query = """select sum(immigrants), sum(emigrants) from projected_components
        where projection = ? and scenario = 'medium' and level = 'region' and year = ?"""
    return one(connection, query, name, year)


def test_the_calendar_makes_no_emigrants(bavaria):
    assert migrants(bavaria, "ine")[1] == approx(migrants(bavaria, "plain")[1], rel=0.002)
    assert migrants(bavaria, "ine")[1] == approx(686_000, rel=0.01)


@pytest.mark.parametrize(("name", "first"), [("old", 2017), ("ine", 2013), ("long", 2010)])
def test_the_years_of_immigration_that_are_held(bavaria, name, first):
    query = """select sum(immigrants) / count(distinct year) from observed_components
        join territories using (territory_id)
        where territories.level = 'region' and year between ? and 2017"""
    assert migrants(bavaria, name, 2019)[0] == approx(one(bavaria, query, first), rel=1e-6)


def test_fertility_starts_from_the_last_observed(bavaria):
    for indicator in ("total_fertility", "mean_age_at_birth"):
        last = series(bavaria, indicator, "observed", "observed", "091")[2017]
        assert series(bavaria, indicator, "ine", territory="091")[2018] == approx(last, rel=1e-3)


@pytest.mark.parametrize(
    ("indicator", "year", "low", "medium", "high"),
    [
        ("total_fertility", 2035, 1.35, 1.53, 1.71),
        ("mean_age_at_birth", 2035, 33, 31.5, 30),
        ("life_expectancy_male", 2030, 82.2, 83.2, 84),
        ("life_expectancy_female", 2030, 87.3, 88, 88.7),
        ("life_expectancy_male", 2060, 84, 87, 90),
        ("life_expectancy_female", 2060, 89, 91, 93.5),
    ],
)
def test_idescats_set_has_the_gaps_of_its_2018_edition(bavaria, indicator, year, low, medium, high):
    own = [series(bavaria, indicator, "ine", name, "091")[year] for name in ("low", "medium", "high")]
    assert (own[0] - own[1], own[2] - own[1]) == approx((low - medium, high - medium), abs=1e-3)


def test_without_the_set_high_is_the_usual_one(bavaria):
    medium, high = (series(bavaria, "total_fertility", "plain", s, "091")[2035] for s in ("medium", "high"))
    assert high - medium == approx(0.25)
