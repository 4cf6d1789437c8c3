"""The yearly recursion in SQL. A list by age starts at age 0, and its last age is open."""

import numpy as np
import polars as pl
import pyarrow as pa

from popduck.database.lists import list_array, matrix
from popduck.database.udfs.registry import udf
from popduck.demography import cohort_mortality
from popduck.demography.ages import cohort_rates
from popduck.demography.mortality import hazards
from popduck.engine import Fertility, Migration, Mortality, Problem, Result, Stream, solve
from popduck.engine.migration import NET

YEARS = "struct(years_ahead integer, men double[], women double[], births double, deaths double)[]"
_ARGUMENTS = "men women male_rates female_rates fertility male_net female_net years"
_LONGEST = 500


def year_rows(result: Result, row: int, years: int) -> pa.Array:
    """One territory's first `years` as a list of `YEARS`. The last 1 January has no births or deaths."""
    stocks = result.stocks[row, : years + 1].sum(axis=1)
    events = (values[row, :years].sum(axis=(1, 2)) for values in (result.births, result.deaths))
    flows = [pa.array(np.append(values, np.nan), from_pandas=True) for values in events]
    columns = [
        pa.array(np.arange(len(stocks), dtype=np.int32)),
        *map(list_array, stocks.swapaxes(0, 1)),
        *flows,
    ]
    rows = pa.StructArray.from_arrays(columns, ["years_ahead", "men", "women", "births", "deaths"])
    return pa.ListArray.from_arrays([0, len(rows)], rows)


@udf("project", *["double[]"] * 7, "integer", returns=YEARS, named=_ARGUMENTS)
def project(*arguments: pl.Series) -> pa.Array:
    """Men, women, each one's death rates, birth rates, each one's net migrants, and years: by the rate step.

    Rates are by age at the event, and migrants by the age reached in the year. All stay as they are.
    """
    *lists, years = arguments
    if not years.is_between(1, _LONGEST).all():
        raise ValueError(f"project: `years` must be from 1 to {_LONGEST}.")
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
    return pa.concat_arrays([year_rows(result, row, last) for row, last in enumerate(years)])
