"""The `Problem` of any scenario of any projection, from the models of a database."""

import json
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

import numpy as np
import polars as pl

from popduck.database.accuracy.evidence import HistoryTables
from popduck.database.connection import literal
from popduck.database.countries import Country
from popduck.database.frames import Bases, stored
from popduck.database.projection.assumed import AssumedTables
from popduck.database.projection.built_rates import RateTables
from popduck.database.projection.changes import ChangeTables
from popduck.database.projection.migration import FlowTables
from popduck.database.projection.parents import Parent, RunParent, TableParent
from popduck.database.projection.plans import PlanTables
from popduck.database.projection.problems import Blocks
from popduck.database.projection.projector import MethodTables, Projector
from popduck.database.projection.totals import TotalTables
from popduck.demography.arrays import Floats
from popduck.engine import solve
from popduck.engine.executors import Executor, on_threads
from popduck.engine.result import combined
from popduck.errors import Fault, PopduckError
from popduck.study.projections import OBSERVED
from popduck.study.scenarios import Stated


class Projections:
    """The projections with these `names`, and their parents, which are solved when first needed.

    `inputs` is the model `problem_inputs`. All its models are read at once, through the `session`.
    """

    def __init__(
        self, session: Any, inputs: Any, names: Collection[str], execute: Executor = on_threads
    ) -> None:
        relations, self.execute = dict(inputs.select("model, relation").fetchall()), execute
        self.specs = dict(stored(session.sql(f"from {relations['stg_projections']}").pl()))
        wanted = {*names}
        for _ in self.specs:
            wanted |= self.specs.keys() & {self.specs[name].parent for name in wanted}

        def model(name: str) -> Any:
            rows, listed = session.sql(f"from {relations[name]}"), ", ".join(["null", *map(literal, wanted)])
            return rows.filter(f"projection in ({listed})") if "projection" in rows.columns else rows

        members, projections, special = map(
            model, ("projection_territories", "stg_projections", "special_stocks")
        )
        stocks = model("ordinary_stocks").join(members, "projection, territory_id", "semi")
        # Only the methods that project stocks look at the ages of earlier years.
        stocks = stocks.join(projections.select("projection, base_year, projects"), "projection").select(
            "projection, territory_id, year, sex, subgroup, population,"
            " if(year = base_year or projects = 'stocks', ages, null) as ages"
        )
        self._bases = Bases.fetch(projections=projections, members=members, stocks=stocks)
        self._scenarios, self._hypotheses = model("stg_scenarios").pl(), model("stg_hypotheses").pl()
        self._controls, self._choices = model("control_counts").pl(), model("settled_choices").pl()
        aggregates = model("projection_aggregates")
        self._methods = MethodTables.fetch(
            aggregates=aggregates,
            share_trends=model("share_trends"),
            plans=model("small_area_plans"),
        )
        self._past = HistoryTables.fetch(
            places=model("places"), interruptions=model("projection_interruptions")
        )
        self._rates = RateTables.fetch(
            sources=model("rate_sources").join(members, "projection, territory_id"),
            observed=model("usable_schedules"),
            mortality=model("fitted_mortality"),
            fertility=model("recent_fertility"),
            trends=model("fertility_trends"),
            factors=model("rate_factors"),
            model_life_tables=model("stg_model_life_tables"),
        )
        self._flows = FlowTables.fetch(
            registered=model("registered_migration"),
            residual=model("residual_migration"),
            shares=model("migration_shares"),
            moves=model("move_shares"),
            class_rates=model("ieex_rates"),
            net=model("past_migration"),
        )
        self._assumed = AssumedTables.fetch(
            sources=model("assumed_sources"),
            schedules=model("assumed_schedules"),
            levels=model("stg_assumed_levels"),
        )
        totals = model("assumed_totals")
        led = projections.filter("housing_led").select("projection, 'households' as measure")
        needed = totals.select("projection, measure").union(led)
        derived = {
            "uses": model("derived_sources").join(needed, "projection, measure", "semi"),
            "rates": model("yearly_derived_rates"),
            "counted": model("counted_headship").join(
                needed.filter("measure = 'households'"), "projection", "semi"
            ),
        }
        parts = members.join(model("lineage").select("territory_id, ancestor_id"), "territory_id")
        parts = parts.join(
            totals.select("projection, given_for_id as ancestor_id"), "projection, ancestor_id", "semi"
        )
        self._totals = TotalTables.fetch(
            totals=totals,
            parts=parts.join(aggregates, "projection, territory_id, ancestor_id", "left").select(
                "projection, territory_id, ancestor_id, level is not null or territory_id ="
                " ancestor_id as is_covered"
            ),
            **derived,
        )
        self._plans = PlanTables.fetch(
            held=special.filter("scenario is null and is_base").select(
                "projection, territory_id, sex, null as subgroup, ages"
            ),
            special=special.filter("scenario is not null"),
            dwellings=model("dwelling_plans").filter("steers"),
            **derived,
        )
        self._changes = ChangeTables.fetch(
            added=model("added_people"), rates=model("stg_what_ifs").filter("changes_rates")
        )
        self.projector, self.solved = lru_cache(2)(self._projector), cache(self._solved)

    def parent_of(self, name: str, scenario: str) -> tuple[str, str] | None:
        """The projection of this study, and its scenario, that a scenario adds up to or takes inputs from."""
        paired = self._scenarios.filter(projection=name, scenario=scenario)["parent_scenario"][0]
        return (str(parent), paired) if (parent := self.specs[name].parent) in self.specs else None

    def problems(self, name: str, scenario: str) -> Floats | Blocks:
        """A scenario's problems; or, where there is no sex and age, its totals [territory, year]."""
        own, above = {"projection": name, "scenario": scenario}, self.parent_of(name, scenario)
        parent = (
            self.solved(*above) if above else self._table(name, scenario) if self.specs[name].parent else None
        )
        settings = self._hypotheses.filter(**own)["component", "settings"].rows()
        return self.projector(name).project(
            scenario,
            Stated(**{component: json.loads(keys) for component, keys in settings}),
            self._assumed.where(**own),
            self._plans.where(projection=name).where(scenario=scenario),
            self._changes.where(**own),
            parent,
        )

    @contextmanager
    def naming(self, name: str, scenario: str) -> Iterator[None]:
        """Has the engine's refusals name the study's file and the scenario."""
        try:
            yield
        except ValueError as error:
            place = f"projections.{name}, scenario {scenario}"
            raise PopduckError(Fault(self._choices["study_file"][0], place, f"{error}.")) from error

    def _projector(self, name: str) -> Projector:
        base, choices = (
            self._bases.where(projection=name),
            self._choices.filter(projection=name).row(0, named=True),
        )
        spec = self.specs[name]
        cells, native = base.cells(spec.base_year, spec.open_age, spec.subgroups), choices["native_subgroup"]
        settled = {
            "migration": choices["migration"],
            "male_share_at_birth": spec.male_share_at_birth or choices["male_share_at_birth"],
            "babies": {each: {native: 1.0} for each in cells.subgroups} if native else spec.babies,
        }
        return Projector(
            spec.model_copy(update=settled),
            cells,
            base.stocks,
            self._methods.where(projection=name),
            self._past.where(projection=name),
            self._rates.where(projection=name),
            self._flows.where(projection=name),
            self._totals.where(projection=name),
            Country.before(choices["country"], spec.base_year, spec.excluded_years + spec.shock_years),
        )

    def _solved(self, name: str, scenario: str) -> Parent:
        with self.naming(name, scenario):
            found, projector = self.problems(name, scenario), self.projector(name)
            ids = projector.cells.members["territory_id"]
            if isinstance(found, Blocks):
                return RunParent(ids, combined([*self.execute(solve, found)], np.concatenate), projector.spec)
        counts = ids.to_frame("area_id").with_columns(value=found, year=list(projector.spec.years))
        counts = counts.explode("value", "year").with_columns(measure=pl.lit("population"))
        table = TableParent(self._controls.clear(), self._past.interruptions.clear())
        return replace(table, counts=pl.concat([table.counts, counts], how="diagonal_relaxed"))

    def _table(self, name: str, scenario: str) -> TableParent:
        is_observed = pl.lit(self.specs[name].parent == OBSERVED)
        breaks = self._past.interruptions.filter(~pl.col("is_boundary_change"), is_observed, projection=name)
        return TableParent(self._controls.filter(projection=name, scenario=scenario), breaks)
