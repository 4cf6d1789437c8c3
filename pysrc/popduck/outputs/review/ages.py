"""One place's births, deaths and net migration by age, in the years before its base and in those after."""

from typing import Any

import numpy as np
import polars as pl

from popduck.database.lists import matrix
from popduck.demography.ages import close_at, event_rates, spread
from popduck.demography.arrays import FEMALE, Floats, shares
from popduck.demography.revision import yearly_rates
from popduck.outputs.selection import Selection

_YEARS = 5
_GROUPS = np.arange(0, 90, 5)
_NEAR = f"""
    create temporary table near_stocks as from popduck_work.projection_stocks where {{places}};
    create temporary table near_flows as from observed_flows where {{places}};
    create temporary table near_runs as
    select projection, scenario, territory_id, year, sex, subgroup, ages, mortality, fertility
    from popduck_work.runs join (select distinct projection, base_year from projections) using (projection)
    where year <= base_year + {_YEARS}
        and territory_id in (select ancestor_id from popduck_work.lineage where {{places}})
"""
_STOCKS = f"""
    select * from (
        select year, sex, ages from near_stocks
        where (projection, territory_id) = ($1, $3) and year < $4
        union all
        select year, sex, ages from near_runs
        where (projection, scenario, territory_id) = ($1, $2, $3) and year <= $4 + {_YEARS}
    )
    where ages is not null and sex is not null order by year, sex desc
"""
_RATES = """
    select mortality, fertility from near_runs
    join popduck_work.lineage on near_runs.territory_id = lineage.ancestor_id
    where (projection, scenario, lineage.territory_id, year) = ($1, $2, $3, $4) and mortality is not null
    qualify dense_rank() over (order by is_zone and depth > 0, depth, ancestor_id, subgroup) = 1
    order by sex desc
"""
_REGISTERED = """
    select age_from, age_to, sum(events) as events from near_flows
    where territory_id = ? and flow = ? and year between ? and ? and age_from is not null group by all
"""


def set_aside(selection: Selection) -> None:
    """Copy the rows that `by_age` needs for these territories, so that each large table is read only once."""
    selection.connection.execute(_NEAR.format(places=selection.where("territory_id")))


def by_age(selection: Selection, *key: str, base_year: int, years: pl.DataFrame) -> dict[str, Any]:
    """For `past` and `future`, where known: their years, and each flow's yearly mean by age group."""
    stocks, rates = (selection.fetch(query, *key, base_year) for query in (_STOCKS, _RATES))
    if rates.is_empty():
        return {}
    mortality, fertility = matrix(rates["mortality"]), matrix(rates["fertility"].drop_nulls())
    open_age, counted = mortality.shape[-1] - 1, {}
    for (year,), rows in stocks.group_by("year", maintain_order=True):
        counted[int(year)] = close_at(matrix(rows["ages"]), open_age).reshape(2, -1, open_age + 1).sum(axis=1)
    known = years.drop_nulls(["births", "deaths", "growth"])["year"].to_list()
    earlier = [year for year in counted if year < base_year and {*range(year, base_year)} <= {*known}]
    first = min(earlier, key=lambda year: abs(base_year - _YEARS - year), default=base_year)
    found = {}
    for name, span in (("past", range(first, base_year)), ("future", range(base_year, max(counted)))):
        if not span:
            continue
        people = np.stack([_between(counted, year) for year in (*span, span.stop)])[:, None]
        events = years.filter(pl.col("year").is_in(span))
        births, deaths = (events[flow].to_numpy()[:, None, None] for flow in ("births", "deaths"))
        shapes = (np.stack([shape] * len(span)) for shape in (mortality[None], fertility))
        by_sex = births * shares(people[1:, ..., 0]), deaths * shares((people[:-1] * mortality).sum(axis=-1))
        own = yearly_rates(people, *by_sex, *shapes)
        flows = {
            "births": event_rates((own.birth_rates * own.exposure[:, :, FEMALE]).mean(axis=(0, 1))),
            "deaths": (own.death_rates * own.exposure).sum(axis=2).mean(axis=(0, 1)),
            "net_migration": own.gains.sum(axis=2).mean(axis=(0, 1)),
        }
        for flow in ("births", "deaths") if name == "past" else ():
            registered = selection.fetch(_REGISTERED, key[-1], flow, span[0], span[-1])
            flows[flow] = _as_registered(flows[flow], registered)
        grouped = {flow: np.add.reduceat(values, _GROUPS).round(1).tolist() for flow, values in flows.items()}
        found[name] = {"years": [span[0], span[-1]], "ages": _GROUPS.tolist(), **grouped}
    return found


def _between(counted: dict[int, Floats], year: int) -> Floats:
    """The people [sex, age] of a year with no count, if each cohort changes evenly between counts."""
    if year in counted:
        return counted[year]
    before, after = max(each for each in counted if each < year), min(each for each in counted if each > year)
    age, gone = np.arange(counted[after].shape[-1]), (year - before) / (after - before)
    then, later = age - (year - before), age + (after - year)
    is_followed = later < age[-1]
    start = counted[before][:, np.where(is_followed, np.maximum(then, 0), age)]
    end = counted[after][:, np.where(is_followed, later, age)]
    return np.asarray(np.where(then < 0, end, (1 - gone) * start + gone * end))


def _as_registered(estimate: Floats, groups: pl.DataFrame) -> Floats:
    """The same total, in the registered age groups if there are any."""
    if not groups["events"].sum():
        return estimate
    like = np.stack([estimate, estimate])
    cells = sum(spread(events, like, None, first, last) for first, last, events in groups.rows())
    return np.asarray(estimate.sum() * shares(np.sum(cells, axis=0)))
