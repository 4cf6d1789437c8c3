"""Fictional places with known rates, whose data are thin, cut short or incomplete."""

from functools import partial

import numpy as np
import pytest

import simulated
from popduck import PopduckError, build
from popduck.demography import Flow, Rates, beta_schedule, cohort_mortality, step
from popduck.demography.ages import cohort_rates
from popduck.inputs.countries import country_code
from shared_data import fault
from studies import one, rows, write_study

FIRST, BASE = 2005, 2025
FAULTS = """abroad-only census-local-fertility deaths-under-registered infant-sex-ratio last-year-incomplete
    phantom-migrants rates-of-the-base-year steady-loser"""


@pytest.mark.parametrize("name", FAULTS.split())
def test_a_study_that_was_once_projected_wrongly(built, name):
    study, check = fault(f"0.2.0/studies/{name}")
    assert one(built(name, study), check)


def past(first_total, last_total, leaving=0.0, boys=105 / 205):
    """Stocks [year, sex, age] and accounts of 200,000 people, whose fertility changes in a straight line."""
    people, stocks, accounts = simulated.history(200_000, 0)[0][None], [], []
    for total in [first_total] * 40 + [*np.linspace(first_total, last_total, BASE - FIRST)]:
        flows = {"all": Flow(leaving=leaving * (simulated.AGES < 40) * np.ones_like(people))}
        bearing = cohort_rates(beta_schedule(total, 30, 30))
        accounts.append(step(people, Rates(cohort_mortality(simulated.DEATH_RATES), bearing, flows, boys)))
        stocks.append(people[0, 0])
        people = accounts[-1].end
    return np.array([*stocks, people[0, 0]])[40:], accounts[40:]


FALLING, STEADY = past(2.1, 1.3), past(1.6, 1.6)
PLACES = {
    "latest_rates": FALLING,
    "one_pyramid": FALLING,
    "cut_short": STEADY,
    "few_births": STEADY,
    "real_fall": past(1.6, 1.6),
    "abroad": past(1.6, 1.6, leaving=0.004),
}
REGISTERED = {"cut_short": {2023: 0.75, 2024: 0.4}, "few_births": dict.fromkeys(range(FIRST, BASE), 0.6)}


def write(folder, places=tuple(PLACES)[:-1]):
    """Each place is its own root. It has death rates for every year, and birth rates for the last."""
    population, fertility, mortality, events = [], [], [], {"births": [], "deaths": []}
    for place in places:
        stocks, accounts = PLACES[place]
        for year, people in enumerate(stocks, FIRST):
            if place == "one_pyramid" and year < BASE:
                population.append((place, year, "", "", people.sum()))
            else:
                lost = 0.3 * (simulated.AGES == 0) * (place == "real_fall" and year == BASE)
                population += simulated.by_cell(place, year, people * (1 - lost))
        for year, account in enumerate(accounts, FIRST):
            mortality += simulated.by_cell(place, year, simulated.DEATH_RATES)
            share = REGISTERED.get(place, {}).get(year, 1.0)
            if PLACES[place] is not FALLING:
                fall = 0.7 if place == "real_fall" and year == BASE - 1 else 1.0
                events["births"].append((place, year, fall * share * account.births.sum()))
                events["deaths"].append(
                    (place, year, (share if place == "cut_short" else 1) * account.deaths.sum())
                )
        rates = beta_schedule(1.3 if PLACES[place] is FALLING else 1.6, 30, 30)
        year = BASE - 1 if PLACES[place] is FALLING else BASE - 4
        fertility += [(place, year, age, rates[age]) for age in range(15, 50)]
    return write_study(
        folder,
        f'[projections.p]\nlevel = "place"\nbase_year = {BASE}\nhorizon = {BASE + 10}\n',
        {
            "territories:territory_id,name,level": [(place, place, "place") for place in places],
            "population:territory_id,year,sex,age,population": population,
            "fertility:territory_id,year,age,rate": fertility,
            "mortality:territory_id,year,sex,age,rate": mortality,
            **{f"{name}:territory_id,year,{name}": found for name, found in events.items()},
        },
    )


@pytest.fixture(scope="module")
def known(built):
    return built("known_pasts", write)


def first_year(connection, name, place):
    query = f"select {name} from indicators where (series, territory_id, year) = ('p', ?, ?)"
    return one(connection, query, place, BASE)


@pytest.mark.parametrize(("place", "most"), [("latest_rates", 0.0002), ("one_pyramid", 0.0006)])
def test_a_closed_population_whose_fertility_fell_has_no_migrants(known, place, most):
    query = """select max(abs(net_migration / population)) from indicators
        where series = 'p' and territory_id = ?"""
    assert one(known, query, place) < most
    assert 1.25 < first_year(known, "total_fertility", place) < 1.31  # it fell by 0.04 a year, to 1.30


def test_past_births_are_read_from_the_children(known):
    query = """select list(events order by year) from popduck_work.calibrations
        where territory_id = 'latest_rates' and component = 'fertility' and year >= ?"""
    assert one(known, query, FIRST) == pytest.approx([each.births.sum() for each in FALLING[1]], rel=0.01)


@pytest.mark.parametrize("place", ["cut_short", "few_births"])
def test_events_that_were_not_registered_are_not_missed(known, place):
    for name in ("births", "deaths"):
        true = getattr(STEADY[1][-1], name).sum()
        assert first_year(known, name, place) == pytest.approx(true, rel=0.025)
    assert abs(first_year(known, "net_migration / population", place)) < 0.0003


def test_incomplete_registration_is_said_and_a_real_fall_is_not(known):
    query = """select territory_id, kind, input_table, year from data_quality
        where kind in ('incomplete_year', 'under_registered') order by all"""
    assert rows(known, query) == [
        *(
            ("cut_short", "incomplete_year", table, year)
            for table in ("births", "deaths")
            for year in (2023, 2024)
        ),
        ("few_births", "under_registered", "births", None),
    ]
    assert first_year(known, "total_fertility", "real_fall") < 1.3


def test_flows_that_leave_moves_out_are_no_census_break_and_do_not_hide_those_moves(built):
    def with_flows(folder):
        flows = [("abroad", year, "20-29", "abroad", 50) for year in range(FIRST, BASE)]
        tables = {
            f"{name}:territory_id,year,age,scope,migrants": flows for name in ("immigration", "emigration")
        }
        return write_study(folder, (write(folder, ["abroad"]) / "study.toml").read_text("utf-8"), tables)

    study = built("partial_flows", with_flows)
    true = PLACES["abroad"][1][-1].net_arrivals.sum()
    assert first_year(study, "net_migration", "abroad") == pytest.approx(true, rel=0.1)
    assert rows(study, "select kind from data_quality where severity = 'suspicious'") == [("partial_flows",)]


def one_count(top, people):
    def write_it(folder):
        settings = f'{top}\n[projections.p]\nlevel = "place"\nbase_year = 2020\nhorizon = 2050\n'
        tables = {
            "territories:territory_id,name,level": [("a", "a", "place")],
            "population:territory_id,year,sex,age,population": simulated.by_cell("a", 2020, people),
        }
        return write_study(folder, settings, tables)

    return write_it


def test_a_named_country_gives_its_rates_and_its_migration(built):
    """The figures are the UN's for Mexico in 2019: 2.02 children, 71.5 and 77.6 years, and a net loss."""
    people = past(2.3, 2.0)[0][-1]
    study = built("named_country", one_count('country = "MX"', people * 126e6 / people.sum()))
    query = """select total_fertility, life_expectancy_male, life_expectancy_female,
        net_migration / population from indicators where series = 'p' and year = ?"""
    children, men, women, migrants = one(study, query, 2020)
    assert children == pytest.approx(2.0, abs=0.05) and (men, women) == pytest.approx((71.7, 77.8), abs=0.6)
    assert migrants < 0 and one(study, query, 2049)[3] < -0.001
    kinds = {kind for (kind,) in rows(study, "select kind from data_quality")}
    assert "country_rates" in kinds and "implied_rates" not in kinds


def test_a_part_of_a_country_has_the_births_that_its_own_children_show(built):
    study = built("part_of_country", one_count('country = "Spain"', past(3.0, 3.0, boys=0.54)[0][-1] * 10))
    query = "select total_fertility from indicators where series = 'p' and year = 2020"
    assert one(study, query) == pytest.approx(2.9, abs=0.2)
    boys = "select sum(births) filter (sex = 'male') / sum(births) from projected_components"
    assert one(study, boys) == pytest.approx(0.54, abs=0.002)


def test_a_country_is_named_by_any_code_or_its_english_name(tmp_path):
    assert {country_code(name) for name in ("MX", "mex", "484", " mexico ")} == {484}
    assert country_code("NA") == country_code("Namibia")
    with pytest.raises(
        PopduckError, match=r"country: there is no country called 'Mexio'\. Did you mean 'Mexico'"
    ):
        build(one_count('country = "Mexio"', STEADY[0][-1])(tmp_path), tmp_path / "out.duckdb")


def test_unsteady_totals_head_for_their_countrys_growth(built):
    def in_country(name):
        totals = [("a", year, 100_000 + 1500 * (year % 4 < 2)) for year in range(2010, 2021)]
        settings = f'country = "{name}"\n[projections.p]\nmethod = "auto"\nlevel = "place"\n'
        tables = {
            "territories:territory_id,name,level": [("a", "a", "place")],
            "population:territory_id,year,population": totals,
        }
        study = built(
            name, lambda folder: write_study(folder, f"{settings}base_year = 2020\nhorizon = 2050", tables)
        )
        before, last = one(study, "select list(population order by year)[-2:] from projected_totals")
        return last - before

    assert in_country("Bulgaria") < -300 and in_country("Niger") > 2000


@pytest.mark.parametrize("first_true", [BASE, BASE - 1])
def test_a_census_that_finds_more_people_brings_no_more_births_or_deaths(built, first_true):
    """Every count before the census missed a tenth of the adults. The events were all registered."""
    stocks, accounts = STEADY

    def study(folder, share):
        missed = share * (simulated.AGES >= 18)
        population = [
            row
            for year, people in enumerate(stocks, FIRST)
            for row in simulated.by_cell("a", year, people * (1 - missed * (year < first_true)))
        ]
        events = {
            f"{name}:territory_id,year,{name}": [
                ("a", year, getattr(account, name).sum()) for year, account in enumerate(accounts, FIRST)
            ]
            for name in ("births", "deaths")
        }
        settings = f'[projections.p]\nlevel = "place"\nbase_year = {BASE}\nhorizon = {BASE + 2}\n'
        tables = {
            "territories:territory_id,name,level": [("a", "a", "place")],
            "population:territory_id,year,sex,age,population": population,
        }
        tables |= events | simulated.rate_tables("a", BASE - 1)
        return write_study(folder, f"census_breaks = [{first_true - 1}]\n{settings}", tables)

    true = built("recounted_none", partial(study, share=0.0))
    recounted = built(f"recounted_{first_true}", partial(study, share=0.1))
    for events in ("births", "deaths"):
        assert first_year(recounted, events, "a") == pytest.approx(first_year(true, events, "a"), rel=0.01)
