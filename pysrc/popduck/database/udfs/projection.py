"""The yearly recursion in SQL. A list by age starts at age 0, and its last age is open."""

from typing import Any

import numpy as np
import polars as pl
import pyarrow as pa

from popduck.database.lists import list_array, matrix
from popduck.database.udfs.registry import udf
from popduck.demography import cohort_mortality
from popduck.demography.ages import close_at, cohort_rates
from popduck.demography.arrays import FEMALE
from popduck.demography.migration import likely_movers
from popduck.demography.mortality import hazards
from popduck.engine import Fertility, Migration, Mortality, Problem, Result, Stream, solve
from popduck.engine.migration import NET
from popduck.engine.retracing import WhatIf, retraced

_YEARS = "struct(years_ahead integer, men double[], women double[], births double, deaths double)[]"
_LONGEST = 500


def _years(result: Result, row: int, years: int) -> pa.Array:
    """One territory's first `years` as a list of `_YEARS`. The last 1 January has no births or deaths."""
    stocks = result.stocks[row, : years + 1, 0]
    events = (values[row, :years].sum(axis=(1, 2)) for values in (result.births, result.deaths))
    flows = [pa.array(np.append(values, np.nan), from_pandas=True) for values in events]
    columns = [
        pa.array(np.arange(len(stocks), dtype=np.int32)),
        *map(list_array, stocks.swapaxes(0, 1)),
        *flows,
    ]
    rows = pa.StructArray.from_arrays(columns, ["years_ahead", "men", "women", "births", "deaths"])
    return pa.ListArray.from_arrays([0, len(rows)], rows)


@udf("project", *["double[]"] * 7, "integer", returns=_YEARS)
def project(*arguments: pl.Series) -> pa.Array:
    """Men, women, each one's death rates, birth rates, each one's net migrants, and years: by the rate step.

    Rates are by age at the event, and migrants by the age reached in the year. All stay as they are.
    """
    *lists, years = arguments
    if (
        pl.concat(column.list.len() for column in lists).n_unique() > 1
        or not years.is_between(1, _LONGEST).all()
    ):
        raise ValueError(f"project needs lists of one length, and 1 to {_LONGEST} years")
    men, women, male_rates, female_rates, fertility, male_net, female_net = map(matrix, lists)
    people, rates, net = (
        np.stack(pair, axis=1)[:, None]
        for pair in ((men, women), (male_rates, female_rates), (male_net, female_net))
    )
    problem = Problem(
        people,
        0,
        int(years.to_numpy().max()),
        Mortality(hazards(cohort_mortality(rates, men.shape[-1] - 1))[None]),
        Fertility(cohort_rates(fertility)[None, :, None]),
        Migration({NET: Stream(np.maximum(net, 0.0)[None], np.maximum(-net, 0.0)[None])}),
    )
    result = solve(problem)
    return pa.concat_arrays([_years(result, row, last) for row, last in enumerate(years)])


_STORED = (
    "struct(year integer, sex varchar, ages double[], births double, deaths double)[]",
    "struct(year integer, sex varchar, mortality double[], fertility double[])[]",
)
_CHANGES = (
    "struct(total_fertility double, fertility_factor double, mortality_factor double, extra_migrants double,"
    " {}from_year integer, to_year integer)"
)
_HOMES = "extra_homes double, persons_per_dwelling double, special double[][], "


@udf("vary_with_homes", *_STORED, _CHANGES.format(_HOMES), returns=_YEARS)
def vary_with_homes(rows: pl.Series, rates: pl.Series, changes: pl.Series) -> pa.Array:
    """The kernel of the `what_if` macro, from one territory's rows of `runs` and any with rates by age."""
    return pa.concat_arrays([_varied(*row) for row in zip(rows, rates, changes, strict=True)])


vary_projection = udf("vary_projection", *_STORED, _CHANGES.format(""), returns=_YEARS)(
    vary_with_homes.kernel
)
"""The same with no homes."""


def _varied(own: pl.Series, held: pl.Series, wanted: dict[str, Any]) -> pa.Array:
    rows, rates = own.struct.unnest(), held.struct.unnest()
    years = np.unique(rows["year"].to_numpy())

    def by_year_and_sex(frame: pl.DataFrame, name: str) -> Any:
        """Subgroups are added up, which for rates keeps a shape that is all that they are needed for."""
        given = frame.drop_nulls(name)
        values = matrix(given[name]) if given[name].dtype == pl.List else given[name].to_numpy()
        total = np.zeros((len(years), 2, *values.shape[1:]))
        np.add.at(
            total, (given["year"].to_numpy() - years[0], (given["sex"] == "female").to_numpy() * 1), values
        )
        return (total if name == "ages" else total[:-1])[:, None, None]

    stocks, births, deaths = (by_year_and_sex(rows, name) for name in ("ages", "births", "deaths"))
    mortality, fertility = (by_year_and_sex(rates, name) for name in ("mortality", "fertility"))
    applies = (years[:-1] >= (wanted["from_year"] or 0)) & (years[:-1] <= (wanted["to_year"] or 9999))
    if not applies.any():
        raise ValueError(f"from_year and to_year must take in one of the years {years[0]} to {years[-2]}")
    neutral = {
        "total_fertility": np.nan,
        "fertility_factor": 1.0,
        "mortality_factor": 1.0,
        "extra_migrants": 0.0,
        "housed": 0.0,
    }
    if any((wanted[name] or 0) < 0 for name in list(neutral)[:3]):
        raise ValueError("fertility and mortality cannot be negative")
    homes, size = wanted.get("extra_homes") or 0.0, wanted.get("persons_per_dwelling")
    if homes < 0 or (size or 0) < 0:
        raise ValueError("extra_homes and persons_per_dwelling cannot be negative")
    if homes and size is None:
        raise ValueError("no household size is stored for this territory. Give persons_per_dwelling")
    wanted["housed"] = homes * (size or 0.0)
    change = WhatIf(
        *(np.where(applies, same if wanted[k] is None else wanted[k], same) for k, same in neutral.items())
    )
    problem = retraced(stocks, births, deaths, mortality, fertility[..., FEMALE, :])
    special = close_at(np.array(wanted["special"]), stocks.shape[-1] - 1) if wanted.get("special") else 0.0
    arrivals = likely_movers(np.maximum(problem.base - special, 0.0))
    return _years(solve(change.applied_to(problem, arrivals)), 0, len(births))
