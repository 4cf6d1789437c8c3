"""The results of a run as arrays, their sums for ancestors, and their rows in `runs`."""

from dataclasses import dataclass, field

import numpy as np
import polars as pl
import pyarrow as pa
from scipy.sparse import csr_array

from popduck.database.lists import list_array
from popduck.database.projection.job import Job
from popduck.database.udfs.summaries import SUMMARY, summary_array
from popduck.demography import Account, fertility_moments
from popduck.demography.ages import median_age
from popduck.demography.arrays import FEMALE, SEXES, Bools, Floats, ratio
from popduck.demography.lifetable import life_expectancies

TRANSITION = "\tto "
"""Starts the names of the flows between subgroups. No scope can: text is trimmed when it is read."""

_BY_AGE = pa.list_(pa.float64())
_FLOWS = pa.list_(pa.struct([("scope", pa.string()), ("arrivals", _BY_AGE), ("departures", _BY_AGE)]))
_NUMBERS = (
    *("population", "births", "deaths", "immigrants", "emigrants", "net_migration", "transitions"),
    *("adjustment", "population_end", "median_age", "unmet_departures", "smallest_cell"),
    *("total_fertility", "mean_age_at_birth", "life_expectancy", "life_expectancy_65"),
)
SCHEMA = pa.schema(
    [
        *((name, pa.string()) for name in ("projection", "scenario", "territory_id", "level")),
        ("year", pa.int32()),
        *((name, pa.string()) for name in ("sex", "subgroup")),
        *((name, pa.float64()) for name in _NUMBERS),
        *((name, _BY_AGE) for name in ("ages", "mortality", "fertility")),
        ("has_rates", pa.bool_()),
        ("flows", _FLOWS),
        ("summary", SUMMARY),
    ]
)

_FEW_SUMS = 16
"""Up to so many sums, one dense product is quicker than a pass over the arrays for each."""

_GHOST = 1e-9
"""People imagined in every cell, so that an empty one shows the rate that was assumed for it."""


@dataclass
class Outcome:
    """Arrays that add up over `places`, each [territory, year, subgroup, sex, age].

    `stocks` has every 1 January; for a method of totals, its last three axes have length 1. `events` has
    the years between, with an age axis of length 1 where only totals are kept, and one sex for `mothers` and
    `women`. `net_only` [territory] is above 0 where gross migration is not known.
    """

    places: pl.DataFrame
    stocks: Floats
    events: dict[str, Floats] = field(default_factory=dict)
    net_only: Floats = field(default_factory=lambda: np.zeros(0))

    @classmethod
    def start(cls, job: Job, base: Floats, net_only: Bools | None = None) -> "Outcome":
        """With the `base` [territory, subgroup, sex, age] entered."""
        stocks = np.empty((len(base), len(job.spec.years), *base.shape[1:]))
        stocks[:, 0] = base
        places = job.cells.members.select("territory_id", level=pl.lit(job.spec.level))
        return cls(places, stocks, {}, np.zeros(len(base)) if net_only is None else net_only * 1.0)

    def enter(
        self, lead: int, account: Account, at_risk: Floats, mortality: Floats, fertility: Floats
    ) -> None:
        """Note one year's step, and the rates that were assumed for it."""
        self.stocks[:, lead + 1] = account.end
        events = {
            "births": account.start[..., :1],
            "adjustment": account.adjustment.sum(axis=-1, keepdims=True),
            "unmet": account.unmet.sum(axis=-1, keepdims=True),
            "deaths": account.deaths + _GHOST * mortality,
            "at_risk": at_risk + _GHOST,
            "mothers": (account.mothers + _GHOST * fertility)[:, :, None],
            "women": (account.women + _GHOST)[:, :, None],
            "died": account.deaths.sum(axis=-1, keepdims=True),
        }
        for name in account.arrivals:
            events[f"in:{name}"], events[f"out:{name}"] = account.arrivals[name], account.departures[name]
        for name, values in events.items():
            if name not in self.events:
                sexes = 1 if name in ("mothers", "women") else 2
                shape = (len(self.stocks), self.stocks.shape[1] - 1, self.stocks.shape[2], sexes)
                self.events[name] = np.zeros((*shape, values.shape[-1]))
            self.events[name][:, lead] = values

    @property
    def scopes(self) -> list[str]:
        """The names of the migration flows."""
        names = (name.removeprefix("in:") for name in self.events if name.startswith("in:"))
        return sorted(name for name in names if not name.startswith(TRANSITION))

    def add_to(self, sums: "Outcome | None", aggregates: pl.DataFrame) -> "Outcome":
        """Add these territories to the running `sums` of their ancestors and zones."""
        if sums is None:
            places = (
                aggregates.select(territory_id="ancestor_id", level="level").unique().sort("territory_id")
            )
            sums = Outcome(
                places, np.zeros((places.height, *self.stocks.shape[1:])), {}, np.zeros(places.height)
            )
        links = aggregates.join(
            self.places.select("territory_id").with_row_index("row"), on="territory_id"
        ).join(sums.places.select(ancestor_id="territory_id").with_row_index("sum"), on="ancestor_id")
        touched, index = np.unique(links["sum"].to_numpy(), return_inverse=True)
        shape = (len(touched), self.places.height)
        weights = csr_array((np.ones(links.height), (index, links["row"].to_numpy())), shape=shape)
        if len(touched) <= _FEW_SUMS:
            weights = weights.toarray()

        def add(total: Floats, values: Floats) -> None:
            total[touched] += (weights @ values.reshape(len(values), -1)).reshape(
                len(touched), *values.shape[1:]
            )

        add(sums.stocks, self.stocks)
        add(sums.net_only, self.net_only)
        for name, values in self.events.items():
            if name not in sums.events:
                sums.events[name] = np.zeros((sums.places.height, *values.shape[1:]))
            add(sums.events[name], values)
        return sums

    @classmethod
    def joined(cls, parts: list["Outcome"]) -> "Outcome":
        """The blocks of one run as one."""
        shapes = {name: values.shape[1:] for part in parts for name, values in part.events.items()}
        events = {
            name: np.concatenate(
                [part.events.get(name, np.zeros((len(part.stocks), *shape))) for part in parts]
            )
            for name, shape in shapes.items()
        }
        stocks, net_only = (
            np.concatenate([getattr(part, name) for part in parts]) for name in ("stocks", "net_only")
        )
        return cls(pl.concat(part.places for part in parts), stocks, events, net_only)

    def rows(self, job: Job, with_rates: bool) -> pa.RecordBatch:
        """The rows of `runs`. A year's flows stand beside its opening stock, so the horizon has none."""
        shape = self.stocks.shape[:-1]
        territory, year, subgroup, sex = (axis.ravel() for axis in np.indices(shape, dtype=np.int32))
        population = self.stocks.sum(axis=-1)
        population[:, 0] = population[:, 0].round(7)  # a counted total is whole again after graduation
        columns = {
            "projection": pa.repeat(job.setting.name, population.size),
            "scenario": pa.repeat(job.scenario, population.size),
            **{
                name: self.places[name].to_arrow().cast(pa.string()).take(territory)
                for name in self.places.columns
            },
            "year": pa.array(year + job.spec.base_year),
            "population": pa.array(population.ravel()),
        }
        if self.events:
            columns["sex"] = pa.array(SEXES).take(sex)
            columns["subgroup"] = pa.array(job.cells.subgroups, pa.string()).take(subgroup)
            columns["ages"] = list_array(self.stocks)
            columns["smallest_cell"] = pa.array(self.stocks.min(axis=-1).ravel())
            columns["summary"] = summary_array(self.stocks)
            median = np.repeat(median_age(self.stocks.sum(axis=(2, 3))), shape[2] * shape[3])
            columns["median_age"] = pa.array(median, from_pandas=True)
            for name, values in self._numbers(job, population).items():
                full = np.full(shape, np.nan)
                full[:, :-1] = values
                columns[name] = pa.array(full.ravel(), from_pandas=True)
            if with_rates:
                columns["has_rates"] = pa.repeat(True, population.size)
                columns |= self._lists((year < shape[1] - 1), sex == FEMALE)
        arrays = [columns.get(column.name) or pa.nulls(population.size, column.type) for column in SCHEMA]
        return pa.RecordBatch.from_arrays(arrays, schema=SCHEMA)

    def _numbers(self, job: Job, population: Floats) -> dict[str, Floats]:
        """Each [territory, year, subgroup, sex]. The rates' summaries are those of all subgroups together."""

        def total(*names: str) -> Floats:
            return sum((self.events[name].sum(axis=-1) for name in names), np.zeros_like(population[:, 1:]))

        def pooled(events: str, exposure: str) -> Floats:
            above, below = self.events[events], self.events[exposure]
            if above.shape[2] > 1:
                above, below = above.sum(axis=2, keepdims=True), below.sum(axis=2, keepdims=True)
            return above / below

        arrivals, departures = (
            total(*(f"{side}:{scope}" for scope in self.scopes)) for side in ("in", "out")
        )
        joined, left = (
            total(*(name for name in self.events if name.startswith(f"{side}:{TRANSITION}")))
            for side in ("in", "out")
        )
        gross = np.where(self.net_only > 0, np.nan, 1.0)[:, None, None, None]
        fertility, mean_age, _ = fertility_moments(
            pooled("mothers", "women"), job.spec.birth_basis == "cohort"
        )
        women_only = np.array([np.nan, 1.0])
        at_birth, at_65 = life_expectancies(np.minimum(pooled("deaths", "at_risk"), 1.0))
        return {
            "births": total("births"),
            "deaths": total("died"),
            "immigrants": arrivals * gross,
            "emigrants": departures * gross,
            "net_migration": arrivals - departures,
            "transitions": joined - left,
            "adjustment": total("adjustment"),
            "population_end": population[:, 1:],
            "unmet_departures": total("unmet"),
            "total_fertility": fertility * women_only,
            "mean_age_at_birth": mean_age * women_only * (np.nan if job.spec.fertility == "ieex" else 1),
            "life_expectancy": np.where(np.isfinite(at_birth), at_birth, np.nan),
            "life_expectancy_65": np.where(np.isfinite(at_65), at_65, np.nan),
        }

    def _lists(self, has_step: Bools, is_female: Bools) -> dict[str, pa.Array]:
        def spread(values: pa.Array, present: Bools) -> pa.Array:
            return values.take(pa.array(np.cumsum(present) - 1, mask=~present))

        scopes, shape = self.scopes, self.events["deaths"].shape
        sides = [
            np.stack([self.events[f"{side}:{scope}"] for scope in scopes], axis=-2) for side in ("in", "out")
        ]
        steps = int(np.prod(shape[:-1]))
        flows = pa.StructArray.from_arrays(
            [pa.array(scopes).take(np.tile(np.arange(len(scopes)), steps)), *map(list_array, sides)],
            fields=list(_FLOWS.value_type),
        )
        mortality = np.minimum(ratio(self.events["deaths"], self.events["at_risk"]), 1.0)
        return {
            "mortality": spread(list_array(mortality), has_step),
            "fertility": spread(
                list_array(self.events["mothers"] / self.events["women"]), has_step & is_female
            ),
            "flows": spread(
                pa.ListArray.from_arrays(np.arange(steps + 1, dtype=np.int32) * len(scopes), flows), has_step
            ),
        }
