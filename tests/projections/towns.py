"""A fictional country of two provinces and four towns, whose young people move to the cities."""

import numpy as np

from popduck.demography import Flow, Rates, cohort_mortality, step
from popduck.demography.ages import cohort_rates
from simulated import AGES, BIRTH_RATES, DEATH_RATES, by_cell, history, rate_tables
from studies import rows, write_study

SIZES = {"a": 8_000, "b": 60_000, "c": 12_000, "d": 40_000}
PROVINCES = {"a": "P", "b": "P", "c": "Q", "d": "Q"}
LEVELS = "assumed_levels:territory_id,scenario,year,sex,measure,value,this_year_only"
BALANCES = "assumed_net_migration:territory_id,scenario,year,sex,migrants,this_year_only"
PUBLISHED = "published_population:projection,scenario,territory_id,year,sex,age,population"
ACTIVITY = {"derived_rates:measure,territory_id,year,age,rate": [("labour_force", "C", 2025, "20-64", 0.8)]}


def simulated(years, births=1.0):
    """Stocks [year, town, sex, age] from 2019, and the accounts. From 2025, `births` scales fertility."""
    size = np.array([*SIZES.values()])[:, None, None, None]
    people, is_young = history(1.0, 0)[0] * size, (AGES >= 18) & (AGES < 30)
    moves = Flow(
        size * 0.0004 * is_young * (size > 20_000) + size * 2e-5 * (AGES < 70),
        leaving=0.03 * is_young * (size < 20_000),
    )
    stocks, accounts = [people[:, 0]], []
    for year in range(2019, 2019 + years):
        fertility = cohort_rates(BIRTH_RATES) * (births if year >= 2025 else 1)
        accounts.append(step(people, Rates(cohort_mortality(DEATH_RATES), fertility, {"all": moves})))
        people = accounts[-1].end
        stocks.append(people[:, 0])
    return np.array(stocks), accounts


def projection(name, level="town", scenarios=("medium",), **keys):
    lines = {"level": f'"{level}"', "base_year": 2025, "horizon": 2035, "scenarios": list(scenarios), **keys}
    return f"[projections.{name}]\n" + "".join(f"{key} = {value}\n" for key, value in lines.items())


def country(folder, settings, tables, first_year=2019):
    stocks = simulated(6)[0]
    past = {
        "territories:territory_id,name,level,parent_id": [
            ("C", "C", "country", ""),
            *((each, each, "province", "C") for each in "PQ"),
            *((town, town, "town", province) for town, province in PROVINCES.items()),
        ],
        "population:territory_id,year,sex,age,population": [
            row
            for at, town in enumerate(SIZES)
            for year in range(first_year, 2026)
            for row in by_cell(town, year, stocks[year - 2019, at])
        ],
    }
    return write_study(folder, settings, past | rate_tables("C", 2024) | tables)


def series(database, name, scenario, place, measure):
    """An indicator, by projected year."""
    query = f"select year, {measure} from indicators where (series, scenario, territory_id) = (?, ?, ?)"
    return {year: value for year, value in rows(database, query, name, scenario, place) if value is not None}
