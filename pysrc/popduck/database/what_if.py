"""The kernel of the macro `what_if`, which changes a scenario as a `[what_ifs]` section of the study does."""

import json
from dataclasses import replace
from functools import lru_cache
from typing import Any

import duckdb
import numpy as np
import polars as pl
from pydantic import ValidationError

from popduck.database.cells import Cells
from popduck.database.connection import WORK_SCHEMA, literal
from popduck.database.lists import matrix
from popduck.database.projection.changes import ChangeTables
from popduck.database.projection.problems import Blocks
from popduck.database.projection.projections import Projections
from popduck.database.udfs.projection import YEARS, year_rows
from popduck.database.udfs.registry import Udf
from popduck.demography.arrays import FEMALE, Floats
from popduck.engine import Problem, solve
from popduck.engine.additions import EXTRA, HOUSING
from popduck.engine.retracing import retraced
from popduck.study.scenarios import KeptWhatIf
from popduck.version import VERSION

_ROWS = """
    select year, sex, list(ages) as ages, sum(births) as births, sum(deaths) as deaths from popduck_work.runs
    where projection = $1 and scenario = $2 and territory_id = $3 group by all order by year, sex desc
"""
_SHAPES = """
    select mortality, fertility from popduck_work.runs
    inner join popduck_work.lineage on runs.territory_id = lineage.ancestor_id
    where projection = $1 and scenario = $2 and lineage.territory_id = $3 and mortality is not null
    qualify dense_rank() over (order by is_zone and depth > 0, depth, ancestor_id, subgroup) = 1
    order by year, sex desc
"""
_SIZE = """
    select max(usual_size) from popduck_work.household_sizes
    where projection = ? and scenario = ? and territory_id = ?
"""
_DOUBTFUL = pl.List(pl.Struct({"name": pl.String, "probability": pl.Float64, "people": pl.Float64}))


def register(connection: duckdb.DuckDBPyConnection) -> None:
    """Make `vary_scenario` callable on `connection`. It reads the database through a cursor of its own."""
    cursor = connection.cursor()

    def has(model: str) -> bool:
        query = "from information_schema.tables where table_catalog = current_database() and table_name = ?"
        return bool(cursor.execute(query, [model]).fetchall())

    @lru_cache(1)
    def projections(database: str, name: str) -> Projections | None:
        """None if another version built the file, since this one might not give the same figures."""
        version = cursor.sql("select versions::json ->> 'popduck' from main.study").fetchall()
        if version != [(VERSION,)] or not has("problem_inputs"):
            return None
        return Projections(cursor, cursor.table(f"{WORK_SCHEMA}.problem_inputs"), [name])

    @lru_cache(4)
    def problems(database: str, name: str, scenario: str) -> Floats | Blocks | None:
        return own.problems(name, scenario) if (own := projections(database, name)) else None

    def vary(database: str, name: str, scenario: str, changes: str) -> Any:
        wanted = _checked(changes)
        cursor.execute(f"set search_path = {literal(database)}")
        if wanted.extra_homes and not wanted.persons_per_dwelling and has("household_sizes"):
            ((size,),) = cursor.execute(_SIZE, [name, scenario, wanted.place]).fetchall()
            wanted = wanted.model_copy(update={"persons_per_dwelling": size})
        found = problems(database, name, scenario)
        if isinstance(found, Blocks) and wanted.place in found.cells.members["territory_id"]:
            cells = found.around([wanted.place])
            problem = found.of(cells)
        else:
            problem = _worked_back(cursor, name, scenario, wanted.place)
            cells = Cells(
                pl.DataFrame({"territory_id": [wanted.place]}).with_row_index("row"), (None,), problem.base
            )
        result = solve(_as_rows(wanted, problem).applied_to(problem, cells, is_alone=True))
        return year_rows(
            result, cells.members["territory_id"].index_of(wanted.place) or 0, len(problem.years)
        )

    def kernel(*columns: pl.Series) -> Any:
        return pl.concat(pl.Series(vary(*row)) for row in zip(*columns, strict=True))

    Udf("vary_scenario", kernel, ("varchar",) * 4, YEARS).register(connection)


def _checked(changes: str) -> KeptWhatIf:
    try:
        return KeptWhatIf(**{key: value for key, value in json.loads(changes).items() if value is not None})
    except ValidationError as error:
        first = error.errors()[0]
        cause = (
            "cannot be negative"
            if first["type"] == "greater_than_equal"
            else first["msg"].removeprefix("Value error, ")
        )
        raise ValueError(" ".join((*map(str, first["loc"]), cause))) from None


def _as_rows(wanted: KeptWhatIf, problem: Problem) -> ChangeTables:
    """As `stg_what_ifs` and `added_people` have a kept what-if."""
    if not (years := wanted.years(problem.base_year, problem.horizon)):
        last = problem.horizon - 1
        raise ValueError(f"from_year and to_year must take in one of the years {problem.base_year} to {last}")
    if wanted.extra_homes and not wanted.persons_per_dwelling:
        raise ValueError("no household size is stored for this territory. Give persons_per_dwelling")
    rows = pl.DataFrame({"year": years}).with_columns(territory_id=pl.lit(wanted.place))
    people = [wanted.extra_homes * (wanted.persons_per_dwelling or 0.0), wanted.extra_migrants]
    added = rows.join(pl.DataFrame({"scope": [HOUSING, EXTRA], "people": people}), how="cross")
    rates = wanted.model_dump(include={"total_fertility", "fertility_factor", "mortality_factor"})
    return ChangeTables(
        added.with_columns(sex=None, age_from=None, age_to=None, doubtful=pl.lit(None, _DOUBTFUL)),
        rows.with_columns(pl.lit(value, pl.Float64).alias(key) for key, value in rates.items()).filter(
            wanted.changes_rates
        ),
    )


def _worked_back(cursor: duckdb.DuckDBPyConnection, *key: str) -> Problem:
    """For a sum of territories, which has no problem of its own, and for a file of another version.

    The nearest territory that has rates by age gives their shapes.
    """
    rows, shapes = (cursor.sql(query, params=key).pl() for query in (_ROWS, _SHAPES))
    if shapes.is_empty():
        raise ValueError("No rates by age are stored for it. Set keep_rates = true")
    ages = matrix(rows["ages"].explode()).reshape(
        -1, 1, 2, rows["ages"].list.len()[0], len(rows["ages"][0][0])
    )
    stocks, years = ages.sum(axis=3)[:, :, None], rows["year"]
    births, deaths = (
        rows[name].drop_nulls().to_numpy().reshape(-1, 1, 1, 2) for name in ("births", "deaths")
    )
    mortality = matrix(shapes["mortality"]).reshape(stocks[1:].shape)
    fertility = matrix(shapes["fertility"].drop_nulls()).reshape(stocks[1:, ..., FEMALE, :].shape)
    problem = retraced(stocks, births, deaths, mortality, np.asarray(fertility))
    return replace(problem, base_year=years[0], horizon=years[-1])
