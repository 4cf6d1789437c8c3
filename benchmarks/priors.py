"""Fits the coefficients of `popduck.demography.uncertainty`: `python -m benchmarks.priors FOLDER
[LOCAL|AREA|AGES]`.

Each fit uses the coefficients in force for those before it.

The back-tests are built in FOLDER, which takes some minutes. Errors are taken to follow Student's t with five
degrees of freedom. A study's weight is its number of origins, up to
five. Each study's coverage is then shown under coefficients fitted without it.
"""

import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import astuple
from functools import partial
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import polars as pl
import scipy

from benchmarks import SHARED
from benchmarks.backtests import build
from popduck.database.accuracy.evidence import HistoryTables, Past
from popduck.database.accuracy.widths import age_groups, projected_counts
from popduck.demography import smallarea, uncertainty
from popduck.demography.arrays import OLDEST_AGE, Floats
from popduck.demography.smallarea.areas import area_totals
from popduck.demography.uncertainty import MULTIPLES, AgePrior, Places, Prior

ORIGINS = {
    "Málaga": ([2006, 2008, 2010, 2012, 2014, 2017], 2022),
    "Bavaria": ([2005, 2008, 2012, 2015, 2019], 2025),
    "Sweden": (range(1976, 2012, 5), 2016),
    "Spain's provinces": ([2013, 2015], 2018),
    "Spain's municipalities": ([2003, 2008], 2018),
    "Australia": ([1996, 2001, 2006, 2011], 2016),
    "England": ([2011], 2020),
    "Europe": ([2017], 2022),
    "Finland": (range(1991, 2017, 5), 2026),
    "Japan": ([2015], 2020),
    "Mexico": ([2000, 2010], 2020),
    "Colorado": ([2008, 2011, 2014], 2023),
    "Brazil": ([1991, 2000], 2010),
    "Countries": ([2000, 2010], 2020),
}
GIVEN = ("Málaga", "Bavaria", "Sweden")
"""The studies that are also projected with their areas' true figures."""

Case = tuple[Callable[[Any], Floats], Floats]
"""The scales that a prior gives, and the errors that were made, or NaN: both [place, future year]."""


def _cases(database: Path) -> Iterator[tuple[str, Case]]:
    work = partial(
        lambda link, name: link.table(f"popduck_work.{name}"), duckdb.connect(database, read_only=True)
    )
    tables, groups = (
        HistoryTables.fetch(places=work("places"), interruptions=work("projection_interruptions")),
        age_groups(work("school_bands").pl()),
    )
    observed = work("age_structures").filter("series = 'observed'")
    totals = work("observed_figures").select("territory_id, year, population").pl()
    members = work("projection_territories").pl()
    for past in Past.each(work("stg_projections").pl(), members, tables, work("projection_stocks")):
        spec, history, ids = past.spec, past.totals(), past.cells.members["territory_id"]
        years, by_age = len(spec.steps), projected_counts(past, ids, groups, work("runs"))
        places = Places.of(history.pace(), history.base, history.area, not np.isnan(by_age).any())
        grid = ids.to_frame().join(pl.Series("year", spec.years[1:], pl.Int32).to_frame(), how="cross")

        def by_year(rows: pl.DataFrame, grid: pl.DataFrame = grid, years: int = years) -> Floats:
            found = grid.join(rows, on=grid.columns, how="left", maintain_order="left")
            return np.asarray(found[:, -1].to_numpy().reshape(-1, years))

        ours = by_year(
            work("projected_figures")
            .filter(f"series = '{past.name}'")
            .select("territory_id, year, population")
            .pl()
        )
        true = by_year(totals)
        around = np.log(history.by_area(ours * (true > 0)) + 1) - np.log(
            history.by_area(np.nan_to_num(true)) + 1
        )
        around = np.where(true > 0, around[history.area], np.nan)
        if not spec.control:
            yield "AREA", (partial(places.area_scales, years), around)
            local = np.where(places.share[:, None] < 1, np.log1p(ours) - np.log1p(true) - around, np.nan)
            yield "LOCAL", (partial(places.local_scales, years), local)
        whole = np.hypot(places.local_scales(years), places.area_scales(years) * (not spec.control))
        for counts, (first, last) in zip(by_age, groups.values(), strict=True):
            last = last or OLDEST_AGE
            seen = observed.aggregate(f"territory_id, year, sum(list_sum(ages[{first + 1}:{last + 1}]))").pl()
            scales = partial(
                AgePrior.scales,
                total=whole,
                counts=counts,
                first=first,
                last=last,
                is_exact=spec.exact_control,
            )
            yield "AGES", (scales, np.log1p(counts) - np.log1p(by_year(seen)))


def _countries(has_history: bool) -> Iterator[Case]:
    """The UN's low-fertility countries of a million people or more, projected from their totals; or, as
    from one pyramid, with their true births and deaths and no migration.
    """
    rows = pl.read_parquet(SHARED / "reference" / "un_countries" / "history.parquet").sort(
        "country_code", "year"
    )
    years = rows["year"].unique().sort().to_numpy()
    people, fertility, net = (
        rows[name].to_numpy().reshape(-1, len(years))
        for name in ("population", "total_fertility", "net_migration_per_thousand")
    )
    for at in np.searchsorted(years, range(1980, 2004, 4)):
        chosen = (people[:, at] >= 1e6) & (fertility[:, at] < 2.3)
        known, future = slice(0 if has_history else at, at + 1), people[chosen, at + 1 : at + 21]
        history = smallarea.observed(years[known], people[chosen, known], np.arange(len(future)))
        errors = np.cumsum(net[chosen, at : at + 20], axis=1) / 1000
        if has_history:
            alone = (smallarea.observed(years[known], [totals], [0]) for totals in history.totals)
            errors = np.log(
                np.vstack([area_totals(each, smallarea.AreaFutures(years[at] + 20)) for each in alone])
                / future
            )
        yield (
            partial(Places.of(history.pace(), history.base, history.area, not has_history).area_scales, 20),
            errors,
        )


def _scaled(cases: list[Case], prior: Any) -> tuple[Floats, Floats]:
    pairs = [
        (scales(prior)[known], errors[known])
        for scales, errors in cases
        if (known := np.isfinite(errors)).any()
    ]
    scales, errors = (np.concatenate(part) for part in zip(*pairs, strict=True))
    return scales, abs(errors) / scales


def _fit(studies: list[list[Case]], start: Any, is_area: bool) -> Any:
    def prior(logs: Floats) -> Any:
        values = np.exp(logs).tolist()
        if is_area:  # the areas here are too large to show their chance
            values[3] = uncertainty.LOCAL.chance
        return (
            Prior(*values)
            if isinstance(start, Prior)
            else AgePrior(tuple(values[:3]), tuple(values[3:6]), *values[6:])
        )

    def loss(logs: Floats) -> float:
        found = (_scaled(cases, prior(logs)) for cases in studies)
        losses = [np.mean(np.log(scales) + 3 * np.log1p(errors**2 / 5)) for scales, errors in found]
        return float(np.average(losses, weights=[min(len(cases), 5) for cases in studies]))

    return prior(scipy.optimize.minimize(loss, np.log(np.hstack(astuple(start))), tol=2e-3).x)


def main(scratch: Path, parts: list[str]) -> None:
    cases: dict[str, dict[str, list[Case]]] = defaultdict(lambda: defaultdict(list))
    cases["AREA"].update(
        {"Countries": [*_countries(True)], "Countries with no history": [*_countries(False)]}
    )
    for name, (origins, last) in ORIGINS.items():
        trials = [
            ("auto", base, min(base + 20, last), given)
            for base in origins
            for given in {False, name in GIVEN}
        ]
        for part, case in _cases(build(name, trials, scratch)):
            if np.isfinite(case[1]).any():
                cases[part][name].append(case)
    for part in parts or ("LOCAL", "AREA", "AGES"):
        studies = cases[part]
        fitted = _fit([*studies.values()], getattr(uncertainty, part), part == "AREA")
        print(part, np.hstack(astuple(fitted)).round(4).tolist(), flush=True)
        for name, own in studies.items():
            _, errors = _scaled(
                own, _fit([other for other in studies.values() if other is not own], fitted, part == "AREA")
            )
            print(f"  {name}:", *(f"{np.mean(errors < multiple):.0%}" for multiple in MULTIPLES), flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
