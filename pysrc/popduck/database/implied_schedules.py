"""Schedules for the territories that have no rates to inherit."""

import numpy as np
import polars as pl
import pyarrow as pa

from popduck.database.countries import Country
from popduck.database.lists import matrix
from popduck.database.standards import standards
from popduck.demography.arrays import SEXES, Floats
from popduck.demography.implied import implied_fertility, implied_mortality, implied_total

SCHEMA = pa.schema(
    [
        *((name, pa.string()) for name in ("projection", "component", "territory_id", "sex")),
        ("year", pa.int32()),
        ("rates", pa.list_(pa.float64())),
        ("is_standard", pa.bool_()),
    ]
)
_MOST_OF_IT = 0.8
"""A study with this share of its country's people takes the country's level of fertility."""


def implied_schedules(stocks: pl.DataFrame) -> pa.Table:
    """Birth and death rates for the rows of `unrated_stocks`: the country's, or else standard ones."""
    rows = []
    for (projection, component, root), series in sorted(
        stocks.group_by("projection", "component", "root_id")
    ):
        series = series.sort("year", pl.col("sex") == "female")
        years = series["year"].unique().sort().to_numpy().astype(np.int64)
        ages = matrix(series["ages"]).reshape(len(years), 2, -1)
        if country := Country.before(
            series["country"][0], int(years[-1]), series["shock_years"][0].to_list()
        ):
            when = country.usual_years if component == "mortality" else country.years
            rates = _of_country(country, component, ages[-1])
        else:
            when, rates = (
                years[-1:] - 1.0,
                implied_mortality(years, ages, series["death_rate"][0], standards())[None],
            )
            if component == "fertility":
                rates = implied_fertility(ages[-1], rates[0], standards())[None, None]
        rows += [
            (projection, component, root, sex, int(year), by_age, country is None)
            for year, by_sex in zip(when, rates, strict=True)
            for sex, by_age in zip(SEXES[-len(by_sex) :], by_sex, strict=True)
        ]
    return pa.Table.from_pylist([dict(zip(SCHEMA.names, row, strict=True)) for row in rows], SCHEMA)


def _of_country(country: Country, component: str, people: Floats) -> Floats:
    """[year, sex, age]. A part of the country has more or fewer births, as its children under 5 show."""
    if component == "mortality":
        return country.death_rates()
    rates = country.birth_rates()
    if people.sum() < _MOST_OF_IT * country.population:
        recent = rates[-5:].mean(axis=0)
        rates *= implied_total(people, country.death_rates()[-1], recent) / recent.sum()
    return rates[:, None]
