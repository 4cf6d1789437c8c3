"""The engine's `Migration`: a builder's streams, with the assumed tables and the scenario."""

from dataclasses import dataclass
from functools import partial
from itertools import permutations

import numpy as np
import polars as pl

from popduck.database.cells import Cells
from popduck.database.countries import Country
from popduck.database.frames import Frames
from popduck.database.lists import matrix
from popduck.database.projection.assumed import AssumedTables, InForce, stated_points, yearly
from popduck.database.projection.parents import Parent, RunParent, TableParent
from popduck.demography import Flow
from popduck.demography.ages import close_at, cohort_counts, cohort_rates
from popduck.demography.arrays import Bools, Floats, floats, ratio
from popduck.demography.lifetable import probability_to_rate, rate_to_probability
from popduck.demography.residual import NetMigration
from popduck.demography.reversion import Pace, common_course, local_course, long_run, usual_rate
from popduck.engine import Migration, Stream
from popduck.engine.builders import MIGRATION
from popduck.engine.builders.declaration import PastFlows
from popduck.engine.builders.default import FLOWS
from popduck.engine.migration import ALL, INTERNAL, NET, Assumed, Convergence, Direction, Routes
from popduck.study import scenarios
from popduck.study.projections import Projection


@dataclass(frozen=True)
class FlowTables(Frames):
    """The rows that a projection's migration is built from."""

    registered: pl.DataFrame
    residual: pl.DataFrame
    shares: pl.DataFrame
    moves: pl.DataFrame
    class_rates: pl.DataFrame
    net: pl.DataFrame

    def courses(
        self, cells: Cells, spec: Projection, usual: Floats, country: Country | None, latest: pl.DataFrame
    ) -> pl.DataFrame:
        """Each territory's `course`: net migrants per person in each year, if its migration reverts.

        A root heads for its `usual` rate [root], or its `country`'s. With no history it follows the country.
        The course goes on from the `latest` net migration of the base year and after, as rows like `net`.
        """
        rows = pl.concat([self.net, latest], how="diagonal_relaxed")
        rows = cells.own(rows if spec.migration_reverts else rows.clear())
        first, origin = (
            rows["year"].to_numpy().min(initial=spec.base_year - 1),
            rows["year"].to_numpy().max(initial=spec.base_year - 1) + 1,
        )
        past = np.zeros((3, len(cells), origin - first))
        past[:, rows["row"], rows["year"] - first] = rows["net_migration", "people", "measures"].to_numpy().T
        pace, size = Pace(ratio(*past[:2]), *past[1:]), cells.members["population"].to_numpy()
        years, national = len(spec.steps), floats(np.nan)
        if country and spec.migration_reverts:
            past_rates = country.migration().without_spikes()
            usual = usual_rate(country.life_expectancy[-3:].mean(), int(country.usual_years[-3:].mean()))
            usual, national = long_run(past_rates, usual), common_course(past_rates, usual, years)
        common = common_course(pace.of_groups(cells.root).without_spikes(), usual, years)
        rates = np.where(np.isnan(common), national, common)[:, cells.root]
        counted = rows.drop_nulls("growth").group_by("territory_id")
        natural = counted.agg(rate=(pl.sum("growth") - pl.sum("net_migration")) / (pl.sum("people") + 1))
        rate = cells.column(natural, "rate").fill_null(0.0).to_numpy()
        rates += local_course(pace, size, cells.area, cells.root, years, spec.local_persistence, rate)
        return cells.members.select(
            "territory_id", course=rates[np.maximum(np.arange(years) + spec.base_year - origin, 0)].T
        )

    def past(self, cells: Cells, spec: Projection, parent: Parent | None) -> PastFlows:
        """What a builder is given."""

        def counts(rows: pl.DataFrame, name: str) -> Floats:
            return cells.counts(rows, matrix(rows[name]))

        def rates(rows: pl.DataFrame, name: str) -> Floats:
            return cells.rates(rows, matrix(rows[name])[:, : cells.ages], missing=0.0)

        scopes = sorted(cells.own(self.registered).group_by("scope"))
        registered = {
            scope: Flow(counts(rows, "immigrants"), counts(rows, "emigrants"), rates(rows, "leaving"))
            for (scope,), rows in scopes
        }
        net = cells.own(self.residual).with_columns(subgroup=None)
        of_area = self.shares.rename({"ancestor_id": "area_id"}).join(
            cells.members, on=["territory_id", "area_id"]
        )
        is_gross = isinstance(parent, RunParent) and not parent.result.net_only.any()
        return PastFlows(
            cells.base,
            cells.area,
            registered,
            {scope: counts(rows, "latest_immigrants").sum(axis=(2, 3)) for (scope,), rows in scopes},
            NetMigration(rates(net, "steady"), rates(net, "fading"), counts(net, "reference")),
            tuple(
                cells.column(of_area.filter(flow=flow), "share").fill_null(1.0).to_numpy() for flow in FLOWS
            ),
            tuple(cells.column(self.class_rates, f"{flow}_rate").fill_null(0.0).to_numpy() for flow in FLOWS),
            parent.migrants(cells, spec) if isinstance(parent, RunParent) and is_gross else (),
            parent.migrants(cells, spec) if isinstance(parent, TableParent) else ({}, {}),
        )

    def routes(self, cells: Cells) -> Routes:
        """The registered pairs. `cells` has all the projection's territories."""
        pairs, ids = self.moves.sort("origin_id", "destination_id"), cells.members["territory_id"]
        origins, destinations = (
            pairs[end].replace_strict(ids, range(len(ids)), return_dtype=pl.Int64).to_numpy()
            for end in ("origin_id", "destination_id")
        )
        return Routes(origins, destinations, pairs["share"].to_numpy())


def net_only(
    cells: Cells, spec: Projection, stated: scenarios.MigrationHypothesis, assumed: AssumedTables
) -> Bools:
    """Where only net migration is known [year, territory].

    That is an assumed balance by age, or a residual that no table or target has yet replaced.
    """
    is_residual = _from_history(cells, spec, stated, assumed) & (spec.migration == "residual")
    return np.asarray(is_residual | assumed.years_of("net_migration", cells, spec).any(axis=0))


def _from_history(
    cells: Cells, spec: Projection, stated: scenarios.MigrationHypothesis, assumed: AssumedTables
) -> Bools:
    """[year, territory]: where no table or target of arrivals or departures is in force."""
    measures = scenarios.MEASURES["migration"]
    is_stated = any(stated_points(stated, measure, spec) for measure in measures)
    is_given = np.any([assumed.years_of(item, cells, spec) for item in (*FLOWS, *measures)], axis=0)
    return np.asarray(~is_given & (not stated.zero and not is_stated))


def _refuse_one_way(
    cells: Cells, spec: Projection, stated: scenarios.MigrationHypothesis, assumed: AssumedTables
) -> None:
    """With only a balance in the past, a target for one direction would leave nobody moving the other way."""
    pairs = dict(zip(scenarios.MEASURES["migration"], FLOWS, strict=True))
    has_target = {
        each: assumed.years_of(each, cells, spec) | bool(stated_points(stated, each, spec)) for each in pairs
    }
    for given, other in permutations(pairs):
        if (
            lacking := has_target[given] & ~has_target[other] & ~assumed.years_of(pairs[other], cells, spec)
        ).any():
            place = cells.members["territory_id"][int(np.nonzero(lacking)[1][0])]
            raise ValueError(
                f"{given} has a target for {place}, but only its past net migration is known, so it would"
                f" have no {other}. Give {other} too, or use assumed_net_migration or extra_migration"
            )


def migration(
    cells: Cells,
    spec: Projection,
    stated: scenarios.MigrationHypothesis,
    tables: FlowTables,
    assumed: AssumedTables,
    parent: Parent | None,
    outlook: pl.DataFrame,
) -> Migration:
    """The migration of one block. `zero` leaves only the moves between the projection's own territories.

    `outlook` has each territory's `course`, and the `swing` that takes it to the edge of its range.
    """
    if spec.migration == "residual" and not stated.zero:
        _refuse_one_way(cells, spec, stated, assumed)
    course, swing = (cells.column(outlook, name).to_numpy().T for name in ("course", "swing"))
    course = np.where(_from_history(cells, spec, stated, assumed), course, np.nan)
    builder, is_routed = MIGRATION[spec.migration], spec.internal_migration != "none"
    convert, is_net = partial(_by_cohort, spec=spec), net_only(cells, spec, stated, assumed)
    streams = builder.build(tables.past(cells, spec, parent if builder.from_parent else None), spec)
    if not is_net.all() and (net := streams.pop(NET, None)) and (kept := is_net[..., None, None, None]).any():
        streams[NET] = Stream(net.arrivals * kept, leaving=net.leaving * kept)

    def applies(scope: str) -> bool:
        return not stated.zero or (is_routed and scope == INTERNAL)

    def direction(flow: str, measure: str) -> Direction:
        years = assumed.in_force(flow, cells, spec, convert)
        return Direction(
            {scope: own for scope, own in _by_scope(years, ALL, cells).items() if applies(scope)},
            None if stated.zero else assumed.target(measure, stated, cells, spec, builder.rounds_targets),
            yearly(getattr(stated, f"{flow}_factor"), 1, spec),
        )

    balances = assumed.in_force("net_migration", cells, spec, convert)
    together = cells.area * bool(spec.control)
    return Migration(
        {scope: stream for scope, stream in streams.items() if applies(scope)},
        direction("immigration", "immigrants"),
        direction("emigration", "emigrants"),
        net_change(stated, swing, spec),
        tables.routes(cells) if is_routed else None,
        _transitions(assumed.in_force("transitions", cells, spec, convert), cells),
        is_net[-1],
        builder.counts_as_rates,
        _by_scope(balances, NET, cells),
        Convergence(together, yearly(stated.convergence, 0, spec)) if stated.convergence else None,
        None if np.isnan(course).all() else course,
    )


def net_change(stated: scenarios.MigrationHypothesis, swing: Floats, spec: Projection) -> Floats:
    """[year, territory]: the net migrants per person that a scenario adds."""
    return yearly(stated.net_change, 0, spec)[:, None] / 1000 + stated.range_share * swing


def _by_cohort(rows: pl.DataFrame, spec: Projection) -> Floats:
    """[row, cohort age], in the unit of the step. A count with no age is kept in the first cell."""
    values, unit = matrix(rows["by_age"]), rows["unit"][0]
    if unit == "count" and not rows["has_age"][0]:
        return np.pad(values, ((0, 0), (0, spec.open_age)))
    if unit == "count":
        return close_at(values if rows["by_cohort"][0] else cohort_counts(values), spec.open_age)
    values = (values if rows["by_cohort"][0] else cohort_rates(values))[:, : spec.open_age + 1]
    if unit == spec.step:
        return values
    return rate_to_probability(values) if unit == "rate" else probability_to_rate(values)


def _by_scope(years: InForce, unnamed: str, cells: Cells) -> dict[str, Assumed]:
    named = pl.col("scope").fill_null(ALL).replace(ALL, unnamed)
    years = [(rows.with_columns(named), values) for rows, values in years]
    scopes = sorted({scope for rows, _ in years for scope in rows["scope"].unique()})
    return {scope: _assumed(years, scope, cells) for scope in scopes}


def _assumed(years: InForce, scope: str, cells: Cells) -> Assumed:
    by_year = []
    for every_scope, values in years:
        rows = every_scope.filter(scope=scope)
        counted, rated = rows.filter(unit="count"), rows.filter(pl.col("unit") != "count")
        aged, ageless = (
            cells.counts(part, values[part["index"]] * part["share"].to_numpy()[:, None])
            for part in (counted.filter("has_age"), counted.filter(~pl.col("has_age")))
        )
        given = np.isin(np.arange(len(cells)), rows["row"].to_numpy())
        by_year.append(
            (given, aged, ageless[..., :1], cells.rates(rated, values[rated["index"]], missing=0.0))
        )
    return Assumed(*map(np.stack, zip(*by_year, strict=True)))


def _transitions(years: InForce, cells: Cells) -> dict[int, Floats]:
    rates = {}
    for into in sorted({name for rows, _ in years for name in rows["to_subgroup"].unique()}):
        if into not in cells.subgroups:
            raise ValueError(f"assumed_transitions leads to {into!r}, which is not a subgroup of the base")
        own = ((rows.filter(to_subgroup=into), values) for rows, values in years)
        rates[cells.subgroups.index(into)] = np.stack(
            [cells.rates(rows, all_[rows["index"]], 0.0) for rows, all_ in own]
        )
    return rates
