"""INE's projection of Spain, 2024-2074, and the scenario sets."""

import pytest
from pytest import approx

import popduck
from shared_data import shared
from studies import copy_study, one, rows

NATIONAL = 'level = "country"\nbase_year = 2024\nhorizon = 2074\npreset = "ine"'
VARIANTS = f"""
[projections.ine]
{NATIONAL}
scenario_set = "ine"

[projections.un]
{NATIONAL}
scenario_set = "un"
scenarios = ["convergence", "stated"]

[scenarios.stated]
fertility = "stated"
mortality = "stated"

[hypotheses.fertility.stated]
total_fertility = {{ 2073 = 1.34 }}
mean_age_at_birth = {{ 2073 = 33.1 }}

[hypotheses.mortality.stated]
life_expectancy_male = {{ 2073 = 86 }}
life_expectancy_female = {{ 2073 = 90 }}

[hypotheses.migration.medium]
immigrants = 628_000
emigrants = 329_000
"""


@pytest.fixture(scope="module")
def headline(built):
    return built("headline", shared("studies/ine-2024/headline.toml"))


def with_central_migration(folder, settings=VARIANTS):
    copy_study(shared("studies/ine-2024"), folder, settings)
    for file in folder.glob("data/assumed_*migration/headline.csv"):
        file.write_text(file.read_text().replace("headline", "medium"))
    return folder


@pytest.fixture(scope="module")
def variants(built):
    return built("variants", with_central_migration)


def indicator(connection, name, series, scenario, year):
    query = f"select {name} from indicators where series = ? and scenario = ? and year = ?"
    return one(connection, query, series, scenario, year)


def test_the_replay_matches_every_published_cell(built):
    query = """
        select count(*), max(abs(own.population - ine.population))
        from projected_population as own
        join published_population as ine
            on (own.year, own.sex, own.age) = (ine.year, ine.sex, ine.age_from)"""
    cells, error = one(built("replay", shared("studies/ine-2024/replay.toml")), query)
    assert cells == 10_302 and error < 0.01


def test_headline_figures_come_close_to_ines_totals(headline):
    gaps = dict(rows(headline, "select year, percent_difference from compare_totals('ine2024', 'national')"))
    assert abs(gaps[2039]) < 0.3 and abs(gaps[2074]) < 3


def test_every_target_is_met(headline):
    query = """
        with met as (
            select year, indicator, value from indicator_values where series = 'national'
            union all
            unpivot (select year, sum(columns('migrants$')) from projected_components group by year)
            on immigrants, emigrants into name indicator value value
        )
        select measure, count(*), max(abs(met.value - wanted.value))
        from popduck_input.assumed_levels as wanted
        join met on met.year = wanted.year and met.indicator = concat_ws('_', measure, sex)
        group by measure"""
    limits = {
        "total_fertility": 0.001,
        "mean_age_at_birth": 0.02,
        "life_expectancy": 0.02,
        "immigrants": 1,
        "emigrants": 1,
    }
    found = {measure: years >= 50 and gap < limits[measure] for measure, years, gap in rows(headline, query)}
    assert found == dict.fromkeys(limits, True)


def test_targets_in_the_study_file_are_met(variants):
    names = "total_fertility, mean_age_at_birth, life_expectancy_male, life_expectancy_female"
    assert indicator(variants, names, "un", "stated", 2073) == approx((1.34, 33.1, 86, 90), abs=0.001)


def test_ines_high_and_low_migration(variants):
    net = {
        name: indicator(variants, "net_migration", "ine", f"{name}_migration", 2050)
        for name in ("high", "low", "zero")
    }
    assert net == approx({"high": 394_700, "low": 203_300, "zero": 0}, abs=1)


def test_instant_replacement_has_a_net_reproduction_of_one(variants):
    query = """select count(*), max(abs(net_reproduction - 1)) from stable_equivalents
        where scenario in ('instant_replacement', 'momentum')"""
    years, gap = one(variants, query)
    assert years == 100 and gap < 1e-4


def test_the_uns_variants(variants):
    def fertility(scenario, year=2060):
        return indicator(variants, "total_fertility", "un", scenario, year)

    assert [fertility(name) - fertility("medium") for name in ("un_low", "un_high")] == approx(
        [-0.5, 0.5], abs=1e-3
    )
    assert fertility("medium") < fertility("convergence") < 1.83
    assert fertility("no_change") == approx(fertility("no_change", 2024))
    lives = [indicator(variants, "life_expectancy_male", "un", "no_change", year) for year in (2024, 2060)]
    assert lives[0] == approx(lives[1])
    assert lives[1] < indicator(variants, "life_expectancy_male", "un", "medium", 2060)


@pytest.mark.parametrize(
    ("hypothesis", "named"),
    [("mean_age_at_birth = 60", r"mean_age_at_birth.*60"), ("variance = 400", r"variance.*400")],
)
def test_an_impossible_target_is_refused_by_name(tmp_path, hypothesis, named):
    settings = f"[projections.ine]\n{NATIONAL}\n[hypotheses.fertility.medium]\n{hypothesis}"
    with pytest.raises(popduck.PopduckError, match=named):
        popduck.check(with_central_migration(tmp_path, settings))
