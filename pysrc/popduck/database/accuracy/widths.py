"""How wide each projection's ranges are: a prior, blended with its method's past errors."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any

import numpy as np
import polars as pl
from scipy.sparse import csr_array

from popduck.database.accuracy.evidence import Past
from popduck.database.accuracy.plans import tested_method
from popduck.database.connection import literal
from popduck.database.events import progress
from popduck.database.lists import matrix, sums_of
from popduck.demography.ages import BROAD_AGES
from popduck.demography.arrays import OLDEST_AGE, Floats
from popduck.demography.smallarea import past_errors
from popduck.demography.smallarea.origins import SAMPLE
from popduck.demography.uncertainty import AGES, MULTIPLES, Places
from popduck.study.projections import Projection

Ages = tuple[int, int | None]
Groups = dict[str, Ages]
"""The first and last age of each named group."""

_SCHEMA: dict[str, Any] = {
    **dict.fromkeys(("projection", "from_scenario", "territory_id", "age_group", "errors_of"), pl.String),
    **dict.fromkeys(("age_from", "age_to", "base_year", "years_tested"), pl.Int32),
    **{
        f"{part}_{coverage}": pl.List(pl.Float64)
        for part in ("widths", "area", "own")
        for coverage in (80, 95)
    },
    "is_conditional": pl.Boolean,
}


def _scenario(spec: Projection) -> str:
    """The scenario from whose counts the widths are worked out. They then serve for every scenario."""
    return "medium" if "medium" in spec.scenarios else spec.scenarios[0]


def widths(
    pasts: Iterable[Past],
    hypotheses: pl.DataFrame,
    aggregates: pl.DataFrame,
    plans: pl.DataFrame,
    bands: pl.DataFrame,
    runs: Any,
) -> pl.DataFrame:
    """Half-widths in the logarithm of one more than the count, for the projections that are not kept.

    `hypotheses` is `stg_hypotheses`, and `bands` is `school_bands`.
    """
    named, empty = {past.name: past for past in pasts}, pl.DataFrame(schema=_SCHEMA)
    kept = set(hypotheses.filter("is_kept")["projection", "scenario"].rows())

    @cache
    def of(name: str) -> pl.DataFrame:
        past, sums, chosen = named[name], aggregates.filter(projection=name), plans.filter(projection=name)
        control = past.spec.control or ""
        above = of(control) if control in named and not past.spec.exact_control else empty
        found = _rows(past, sums, chosen, above.filter(age_group="total"), age_groups(bands), runs)
        typed = (rows.cast({column: _SCHEMA[column] for column in rows.columns}) for rows in found)
        return pl.concat([empty, *typed], how="diagonal")

    return pl.concat(
        [empty, *(of(name) for name, past in named.items() if (name, _scenario(past.spec)) not in kept)]
    )


def part_of(rows: pl.DataFrame, part: str) -> Floats:
    """[row, future year, coverage]: the `widths` in rows of `range_widths`, or their part `area` or `own`."""
    return np.stack([matrix(rows[f"{part}_{coverage}"]) for coverage in (80, 95)], axis=-1)


def _columns(part: str, widths: Floats) -> dict[str, Floats]:
    return {f"{part}_{coverage}": widths[..., at].copy() for at, coverage in enumerate((80, 95))}


def age_groups(bands: pl.DataFrame) -> Groups:
    """The broad ages and the school bands."""
    return {
        **BROAD_AGES,
        **{f"school_{first}_{last}": (first, last) for first, last in bands["age_from", "age_to"].rows()},
    }


def projected_counts(past: Past, ids: pl.Series, groups: Mapping[str, Ages | None], runs: Any) -> Floats:
    """[group, place, future year] in the scenario that the widths are from.

    A group of None is everyone. The others are NaN where there are no ages.
    """
    spec, scenario = past.spec, _scenario(past.spec)
    wanted = (
        f"projection = {literal(past.name)} and scenario = {literal(scenario)} and year > {spec.base_year}"
    )
    order = "order by sex, subgroup" if spec.subgroups else ""  # so that the last digit never varies
    sums = (f'sum({_people(ages, spec.open_age)} {order}) as "{name}"' for name, ages in groups.items())
    rows = runs.filter(wanted).aggregate(f"territory_id, year, {', '.join(sums)}").pl()
    rows = ids.to_frame("territory_id").with_row_index().join(rows, on="territory_id").sort("index", "year")
    return np.asarray(rows.select(*groups).to_numpy().T.reshape(len(groups), len(ids), -1), dtype=np.float64)


def _people(ages: Ages | None, open_age: int) -> str:
    """The SQL for the people of these `ages` in a row of `runs`, or for everyone if `ages` is None.

    Adding the ages one by one takes a quarter of the time that summing a slice of the list does.
    """
    if ages is None:
        return "population"
    last = open_age if ages[1] is None else min(ages[1], open_age)
    return " + ".join(f"ages[{age + 1}]" for age in range(ages[0], last + 1)) or "null::double"


def _of_control(control: pl.DataFrame, past: Past, ids: pl.Series, sums: csr_array) -> Floats:
    """[place, future year, coverage]: the widths that the places take over from the rows of their `control`.

    A place that has no row there, such as a part of an area, takes the mean of its people's areas.
    """
    members, row = past.cells.members, {code: at for at, code in enumerate(control["territory_id"])}
    if not {*row} <= {*ids, *members["area_id"]}:  # the control's row for everyone has other people too
        del row[None]
    skipped = past.spec.base_year - control["base_year"][0]
    above = part_of(control, "widths")[:, skipped : skipped + len(past.spec.steps)]
    of_areas = above[[row[code] for code in members["area_id"]]].reshape(members.height, -1)
    people = members["population"].to_numpy()[:, None] + 1
    means = (sums @ (people * of_areas) / (sums @ people)).reshape(-1, *above.shape[1:])
    return np.stack([above[row[code]] if code in row else means[at] for at, code in enumerate(ids)])


def _rows(
    past: Past,
    aggregates: pl.DataFrame,
    plans: pl.DataFrame,
    control: pl.DataFrame,
    groups: Groups,
    runs: Any,
) -> Iterator[pl.DataFrame]:
    progress(f"{past.name}: ranges")
    spec, cells, history, years = past.spec, past.cells, past.totals(), len(past.spec.steps)
    name, method = tested_method(spec, plans)
    # The control of a partial area does not fix the sum of its territories.
    is_exact = bool(spec.exact_control and cells.whole_areas(aggregates).all())

    # Each territory, each ancestor or zone, and last, under no code, all the territories together.
    members, above = cells.members.select("row", "territory_id", share=1.0), cells.own(aggregates)
    links = pl.concat([members, above.select("row", territory_id="ancestor_id", share="share")]).sort(
        "territory_id"
    )
    links = pl.concat([links, members.with_columns(territory_id=pl.lit(None, pl.String))])
    ids = links["territory_id"].unique(maintain_order=True)
    sums = sums_of(links, "territory_id", len(cells))
    counts = projected_counts(past, ids[:-1], groups, runs)
    totals = projected_counts(past, members["territory_id"], {"total": None}, runs)[0]
    places = Places.of(history.pace(), history.base, history.area, not np.isnan(counts).any(), sums)
    errors = past_errors(history.sample(SAMPLE), method, places.has_ages)
    around = _of_control(control, past, ids, sums) if control.height else places.area_widths(years)
    around, local = around * (not is_exact), errors.local_widths(history, totals, sums)
    total, parts = np.hypot(local, around), _columns("area", around) | _columns("own", local)

    found: dict[str, Floats] = {"total": total}
    for (group, (first, last)), own in zip(groups.items(), counts, strict=True):
        if places.has_ages:
            is_given = is_exact & (places.share[:-1, None, None] == 1)
            by_coverage = (
                multiple
                * AGES.scales(
                    total[:-1, :, at] / multiple,
                    own,
                    first,
                    OLDEST_AGE if last is None else last,
                    is_exact,
                )
                for at, multiple in enumerate(MULTIPLES)
            )
            found[group] = np.maximum.accumulate(np.stack([*by_coverage], axis=-1), axis=1) * ~is_given
    for group, width in found.items():
        first, last = groups.get(group, (0, None))
        columns = _columns("widths", width) | (parts if group == "total" else {})
        yield pl.DataFrame({"territory_id": ids[: len(width)], **columns}).with_columns(
            projection=pl.lit(past.name),
            from_scenario=pl.lit(_scenario(spec)),
            age_group=pl.lit(group),
            errors_of=pl.lit(name if errors.spread else "prior"),
            age_from=first,
            age_to=last,
            base_year=spec.base_year,
            years_tested=errors.tested,
            is_conditional=is_exact,
        )
