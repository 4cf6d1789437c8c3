"""An estimate's dates as rows, with the territories and zones that its members cover."""

from collections.abc import Iterable

import numpy as np
import polars as pl

from popduck.database.estimates.members import Members
from popduck.database.lists import list_array, sums_of
from popduck.demography.arrays import SEXES, Floats
from popduck.engine.estimates import Dated

_PERIOD = (
    *("population_start", "births", "deaths", "immigrants", "emigrants"),
    *("boundary_change", "census_adjustment", "displaced"),
)
SCHEMA = pl.Schema(
    {
        **dict.fromkeys(("estimate", "territory_id", "level", "sex", "basis"), pl.String()),
        **dict.fromkeys(("reference_date", "start_date"), pl.Date()),
        **dict.fromkeys(("is_member", "is_current", "is_provisional"), pl.Boolean()),
        **dict.fromkeys(("population", *_PERIOD), pl.Float64()),
        "age_starts": pl.List(pl.Int32),
        "ages": pl.List(pl.Float64),
    }
)


def rows(members: Members, dates: Iterable[Dated], age_starts: list[int]) -> pl.DataFrame:
    """A row per territory, date and sex. A territory that has just ceased has a last one, not current."""
    links = members.links.join(members.rows, on="territory_id").sort("ancestor_id", "row")
    places = links.unique("ancestor_id", keep="first", maintain_order=True).select(
        "level", territory_id="ancestor_id", is_member=pl.col("depth") == 0
    )
    within = sums_of(links, "ancestor_id", len(members.ids))
    keys = places.join(pl.DataFrame({"sex": SEXES}), how="cross", maintain_order="left_right")

    def summed(values: Floats) -> Floats:
        return np.asarray(within @ values.reshape(len(values), -1)).reshape(keys.height, -1)

    frames = []
    for dated in dates:
        ages, period = summed(dated.population), dated.period
        flows: dict[str, Floats | None] = dict.fromkeys(_PERIOD)
        if period is not None:
            known = vars(period) | vars(period.flows) | {"population_start": period.start}
            flows = {name: summed(known[name]).ravel() for name in _PERIOD}
        frame = keys.with_columns(
            estimate=pl.lit(members.name),
            basis=pl.lit(dated.basis),
            reference_date=dated.day,
            start_date=period.since if period else None,
            is_current=np.repeat(within @ members.current(dated.day.year) > 0, len(SEXES)),
            is_provisional=dated.is_provisional,
            population=ages.sum(axis=-1),
            age_starts=pl.lit(age_starts),
            ages=pl.Series(list_array(ages)),
            **flows,
        )
        was_there = (pl.sum_horizontal(_PERIOD[:5]) > 0).any().over("territory_id")
        frames.append(frame.select(SCHEMA.names()).cast(SCHEMA).filter(pl.col("is_current") | was_there))
    return pl.concat(frames)
