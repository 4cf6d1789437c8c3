"""Graduation, schedules and life tables in SQL. A list by age starts at age 0."""

import numpy as np
import polars as pl
import pyarrow as pa

from popduck.database.age_groups import (
    by_layout,
    fertility_groups,
    fill_gaps,
    graduate_groups,
    mortality_groups,
    probability_groups,
)
from popduck.database.lists import in_groups, list_array, matrix
from popduck.database.standards import standards
from popduck.database.udfs.registry import udf
from popduck.demography import ages, fertility, lifetable, mortality
from popduck.demography.arrays import OLDEST_AGE, Floats, Ints

GROUPS = ("integer[]", "integer[]", "double[]")
"""Each age group's first age, last age (null if open) and value."""

LIFE_TABLE_COLUMNS = {name: name for name in ("age", "mx", "ax", "qx", "lx", "dx")} | {
    "person_years": "Lx",  # SQL cannot tell Lx from lx
    "years_left": "Tx",
    "ex": "ex",
}


def _groups(age_from: pl.Series, age_to: pl.Series, value: pl.Series) -> pl.DataFrame:
    return pl.DataFrame({"age_from": age_from, "age_to": age_to, "value": value})


@udf("graduate", *GROUPS, returns="double[]", named="first last counts")
def graduate(age_from: pl.Series, age_to: pl.Series, counts: pl.Series) -> Floats:
    return by_layout(_groups(age_from, age_to, counts), graduate_groups)


@udf("fertility_schedule", *GROUPS, returns="double[]", named="first last rates")
def fertility_schedule(age_from: pl.Series, age_to: pl.Series, rates: pl.Series) -> Floats:
    return by_layout(_groups(age_from, age_to, rates), fertility_groups)


@udf("mortality_schedule", *GROUPS, returns="double[]", named="first last rates")
def mortality_schedule(age_from: pl.Series, age_to: pl.Series, rates: pl.Series) -> Floats:
    return by_layout(_groups(age_from, age_to, rates), mortality_groups)


@udf("mortality_schedule_from_probabilities", *GROUPS, returns="double[]")
def from_probabilities(age_from: pl.Series, age_to: pl.Series, probabilities: pl.Series) -> Floats:
    return by_layout(_groups(age_from, age_to, probabilities), probability_groups)


@udf("spread_rates", *GROUPS, returns="double[]")
def spread_rates(age_from: pl.Series, age_to: pl.Series, rates: pl.Series) -> Floats:
    """Gives each age the rate of its group, and 0 to ages in no group."""

    def kernel(values: Floats, first: Ints, last: Ints, _: Ints) -> Floats:
        filled, starts = fill_gaps(values, first, last)
        return filled[:, ages.group_of_age(starts, OLDEST_AGE + 1)]

    return by_layout(_groups(age_from, age_to, rates), kernel)


@udf("beta_schedule", "double", "double", "double", returns="double[]")
def beta_schedule(total_fertility: pl.Series, mean_age: pl.Series, variance: pl.Series) -> Floats:
    return fertility.beta_schedule(total_fertility.to_numpy(), mean_age.to_numpy(), variance.to_numpy())


@udf("cohort_counts", "double[]", returns="double[]")
def cohort_counts(by_event_age: pl.Series) -> Floats:
    return ages.cohort_counts(matrix(by_event_age))


@udf("event_rates", "double[]", returns="double[]")
def event_rates(by_cohort: pl.Series) -> Floats:
    return ages.event_rates(matrix(by_cohort))


@udf("life_expectancy", "double[]", "integer", returns="double", named="rates age")
def life_expectancy(rates: pl.Series, age: pl.Series) -> Floats:
    return np.asarray(lifetable.life_table(matrix(rates)).ex[np.arange(len(age)), age.to_numpy()])


def life_table_rows(table: lifetable.LifeTable) -> pl.DataFrame:
    """One row for each age group of each table, under the columns' SQL names."""
    columns = {name: getattr(table, field) for name, field in LIFE_TABLE_COLUMNS.items()}
    return pl.DataFrame(
        {name: np.broadcast_to(cells, table.mx.shape).ravel() for name, cells in columns.items()}
    )


@udf(
    "life_table",
    "integer[]",
    "double[]",
    returns=f"struct({', '.join(f'{name} double' for name in LIFE_TABLE_COLUMNS)})[]",
    named="first rates",
)
def life_table(age_from: pl.Series, rates: pl.Series) -> pa.Array:
    def kernel(starts: pl.Series, same: pl.Series) -> pa.Array:
        table = lifetable.life_table(matrix(same), ages=list(starts[0]))
        offsets = np.arange(len(same) + 1, dtype=np.int32) * len(table.age)
        return pa.ListArray.from_arrays(offsets, life_table_rows(table).to_struct().to_arrow())

    return in_groups(age_from, kernel, age_from, rates)


@udf(
    "mortality_trend", "integer[]", "double[][]", returns="struct(year double, rates double[], fall double[])"
)
def mortality_trend(years: pl.Series, rates: pl.Series) -> pa.Array:
    trends = []
    for year, schedules in zip(years, rates, strict=True):
        order = year.arg_sort()
        trends.append(
            mortality.mortality_trend(year[order].cast(pl.Float64).to_numpy(), matrix(schedules[order]))
        )
    centre, level, fall = map(np.array, zip(*trends, strict=True))
    return pa.StructArray.from_arrays(
        [centre, list_array(level), list_array(fall)], ["year", "rates", "fall"]
    )


@udf("standard_fall", "varchar", returns="double[]")
def standard_fall(sex: pl.Series) -> Floats:
    """The usual yearly fall of the log death rate at each age."""
    return np.asarray(standards().fall[(sex == "female").cast(int).to_numpy()])


@udf("sum_by_age", "double[][]", returns="double[]")
def sum_by_age(lists: pl.Series) -> pa.Array:
    """Adds lists item by item, as in `sum_by_age(list(rates))`."""

    def kernel(same: pl.Series) -> pa.Array:
        first = np.cumsum([0, *same.list.len()[:-1]])
        return list_array(np.add.reduceat(matrix(same.explode()), first, axis=0))

    return in_groups(lists.list.first().list.len(), kernel, lists)
