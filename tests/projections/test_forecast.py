"""The default forecast, on fictional places whose true future is known, and on a fictional boom."""

import numpy as np
import pytest

import simulated
from popduck.outputs.summary import summary
from studies import one, rows, write_study

YOUNG, ACCOUNTS = simulated.history(50_000, 30, arriving=0.01)
SETTINGS = {
    "components": 'scenarios = ["low", "medium", "high"]',
    "auto": 'method = "auto"\nscenarios = ["low", "medium", "high"]',
    "held": 'fertility = "recent"\nmortality = "trend"\nmigration_reverts = false',
    "damped": 'method = "auto"\narea_method = "damped_trend"',
    "under": 'control = "top"',
    "exact": 'control = "top"\nexact_control = true',
}


def projection(name, settings="", level="town"):
    return f'[projections.{name}]\nlevel = "{level}"\nbase_year = 2020\nhorizon = 2035\n{settings}\n'


def write(folder):
    """Each root is a study of its own kind. `steady` has rates; `boom` grows faster of late; `thin` has one
    pyramid and totals of events; `bare` has one pyramid; `counted` has two.
    """
    towns = {"a": "steady", "b": "steady", "c": "boom", "d": "thin", "e": "bare", "f": "counted"}
    population = [row for town in "de" for row in simulated.by_cell(town, 2020, YOUNG[15])]
    population += [row for year in (2015, 2020) for row in simulated.by_cell("f", year, YOUNG[year - 2005])]
    for year in range(2005, 2021):
        boom = 1 + 0.004 * max(year - 2016, 0) ** 2
        for town, size in (("a", 1), ("b", 0.1), ("c", boom)):
            population += simulated.by_cell(town, year, YOUNG[year - 2005] * size)
    rates = [simulated.rate_tables(root, year) for root in ("steady", "boom") for year in (2018, 2019)]
    events = {
        f"{name}:territory_id,year,{name}": [("d", 2019, getattr(ACCOUNTS[14], name).sum())]
        for name in ("births", "deaths")
    }
    return write_study(
        folder,
        projection("top", level="region") + "".join(projection(*each) for each in SETTINGS.items()),
        {
            "territories:territory_id,name,level,parent_id": [
                *((root, root, "region", "") for root in dict.fromkeys(towns.values())),
                *((town, town, "town", root) for town, root in towns.items()),
            ],
            "zones:zone_id,name,kind,territory_id": [("z", "z", "valley", town) for town in "bc"],
            "population:territory_id,year,sex,age,population": population,
            **{heading: [row for each in rates for row in each[heading]] for heading in rates[0]},
            **events,
        },
    )


@pytest.fixture(scope="module")
def forecast(built):
    return built("forecast", write)


def figure(connection, name, series, place, year, scenario="medium"):
    query = f"select {name} from indicators where (series, scenario, territory_id, year) = (?, ?, ?, ?)"
    return one(connection, query, series, scenario, place, year)


@pytest.mark.parametrize("method", ["components", "auto"])
def test_steady_growth_goes_on_and_the_old_are_kept(forecast, method):
    assert figure(forecast, "population", method, "a", 2030) == pytest.approx(YOUNG[25].sum(), rel=0.015)
    true_share = 100 * YOUNG[25][:, 65:].sum() / YOUNG[25].sum()
    assert true_share < figure(forecast, "share_65_plus", method, "a", 2030) < true_share * 1.06


def test_the_areas_of_auto_are_projected_by_components_unless_it_is_told_otherwise(forecast):
    auto, components, damped = (
        figure(forecast, "population", name, "steady", 2035) for name in ("auto", "components", "damped")
    )
    assert auto == pytest.approx(components) and damped < 0.97 * auto


def test_a_boom_ends_unless_it_is_held(forecast):
    first, last = (figure(forecast, "net_migration", "components", "c", year) for year in (2020, 2034))
    assert first > 1500 and last < first / 2
    query = "select projection from assumption_sources where migration_reverts and territory_id = 'c'"
    assert ("held",) not in rows(forecast, query) and ("components",) in rows(forecast, query)


def test_mortality_improves_with_a_short_history_unless_its_own_trend_is_asked_for(forecast):
    def gain(series, place):
        return np.diff([figure(forecast, "life_expectancy_male", series, place, y) for y in (2020, 2030)])[0]

    assert [gain("components", place) for place in "ade"] == pytest.approx([2, 2, 2], abs=0.6)
    assert gain("held", "a") == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(("town", "tolerance"), [("d", 0.03), ("f", 0.08), ("e", 0.35)])
def test_standard_schedules_are_fitted_to_whatever_there_is(forecast, town, tolerance):
    for name in ("births", "deaths"):
        true = getattr(ACCOUNTS[15], name).sum()
        assert figure(forecast, name, "components", town, 2020) == pytest.approx(true, rel=tolerance)


def test_standard_schedules_are_announced(forecast):
    query = "select distinct territory_id from data_quality where kind = 'implied_rates' order by all"
    assert rows(forecast, query) == [("bare",), ("counted",), ("thin",)]


def width(connection, series, place):
    query = """select ln(upper_80 / population) from projection_intervals
        where (projection, scenario, territory_id, year) = (?, 'medium', ?, 2030)"""
    return one(connection, query, series, place)


def test_every_place_has_a_range_which_is_wider_after_a_boom_or_with_no_history(forecast):
    steady, boom, bare, zone = (width(forecast, "components", place) for place in ("steady", "c", "e", "z"))
    assert 0.02 < steady < min(boom, bare) and zone > 0.02


def test_ranges_include_the_controls_error_unless_it_is_exact(forecast):
    assert width(forecast, "exact", "steady") == 0
    assert width(forecast, "under", "steady") == pytest.approx(width(forecast, "top", "steady"))
    assert 0 < width(forecast, "exact", "b") < width(forecast, "under", "b")


def test_the_ages_of_those_not_yet_born_are_the_least_sure(forecast):
    query = """select ages from projection_age_intervals
        where (projection, scenario, territory_id, year) = ('components', 'medium', 'steady', 2030)
        order by upper_80 / population desc"""
    ages = [name for (name,) in rows(forecast, query)]
    assert ages[:2] == ["0-2", "3-5"] and len(ages) == 9


@pytest.mark.parametrize("place", ["steady", "boom"])
@pytest.mark.parametrize("method", ["components", "auto"])
def test_low_and_high_are_about_the_80_percent_range(forecast, method, place):
    low, medium, high = (
        figure(forecast, "population", method, place, 2030, name) for name in ("low", "medium", "high")
    )
    assert np.log([high / medium, medium / low]) == pytest.approx(
        [width(forecast, method, place)] * 2, rel=0.15
    )


def test_the_summary_explains_totals_that_a_control_fixes(demo_database):
    parts = {part.split(":")[0]: part for part in "\n".join(summary(demo_database)).split("\n\n")}
    assert [name for name, part in parts.items() if "fixes the total" in part] == ["municipal"]
    assert [name for name, part in parts.items() if "the observed one" in part] == ["backtest"]


def test_the_summary_gives_the_range_and_says_when_migration_is_unlike_that_of_late(build_once):
    text = "\n".join(summary(build_once("forecast", write)))
    assert text.count("80% range") == len(SETTINGS) and "Net migration is assumed" in text
