"""Whether each projection's builders have the tables that they declare, for the years that they work from."""

from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from popduck.engine.builders import builders_of
from popduck.engine.builders.declaration import Builder, RateBuilder
from popduck.engine.methods import METHODS
from popduck.errors import Fault, some, suggest
from popduck.inputs.bundle import Inputs
from popduck.inputs.readers.findings import firsts, problems_in
from popduck.inputs.west import WEST
from popduck.study import Study
from popduck.study.projections import Projection
from popduck.study.scenarios import MEASURES, TARGETS, Component

_EVENTS = {"fertility": ("births", "by mother's age"), "mortality": ("deaths", "by age")}
_TARGETS = {TARGETS[name].flow: name for name in MEASURES["migration"]}


def check(study: Study, inputs: Inputs) -> Iterator[Fault]:
    """Says which table and years are lacking."""
    families = set(inputs.tables["model_life_tables"]["family"].unique()) | {WEST}
    for name, spec in study.projections.items():
        if METHODS[spec.method].projects == "cohorts" and inputs.tree.at(spec.level):
            for cause in _Needs(study, inputs, spec).unmet():
                yield study.problem(f"projections.{name}", cause)
        if (family := spec.model_family) is not None and family not in families:
            cause = f"model_life_tables has no family {family!r}. {suggest(family, families)}"
            yield study.problem(f"projections.{name}.model_family", cause)


@dataclass(frozen=True)
class _Needs:
    study: Study
    inputs: Inputs
    spec: Projection

    def unmet(self) -> Iterator[str]:
        spec, tables = self.spec, self.inputs.tables
        for component, builder in builders_of(spec).items():
            for table in builder.needs:
                is_replaced = table in builder.parent_replaces and spec.parent in self.study.projections
                if is_replaced or self._is_assumed(table if table in _TARGETS else component):
                    continue
                if isinstance(builder, RateBuilder) and table == component:
                    yield from self._rates(component, builder)
                else:
                    yield from self._registered(table, component, builder)
        if (kind := spec.internal_migration) != "none" and not tables["moves"].height:
            has_scope = any(
                "internal" in tables[name]["scope"] for name in ("emigration", "assumed_emigration")
            )
            if kind == "moves" or not has_scope:
                other = "" if kind == "moves" else ', or emigration with the scope "internal"'
                yield f'internal_migration = "{kind}" needs the table moves {self._years}{other}.'

    @property
    def _years(self) -> str:
        return f"for {self.spec.base_year - self.spec.history_years} to {self.spec.base_year - 1}"

    def _is_assumed(self, item: str) -> bool:
        tree, tables = self.inputs.tree, self.inputs.tables
        if (measure := _TARGETS.get(item)) and (
            measure in tables["assumed_levels"]["measure"]
            or any(measure in named.model_fields_set for named in self.study.hypotheses.migration.values())
        ):
            return True
        names = [f"assumed_{item}", *["assumed_net_migration"] * (item in _TARGETS)]
        rows = pl.concat(tables[name].select("territory_id", "year") for name in names)
        given = rows.filter(pl.col("year") <= self.spec.base_year)["territory_id"]
        return not tree.above(tree.at(self.spec.level)).isdisjoint(given.unique())

    def _registered(self, table: str, component: Component, builder: Builder) -> Iterator[str]:
        """Flows of the territories themselves, or of their parts."""
        spec, tree = self.spec, self.inputs.tree
        if table in _TARGETS and self.inputs.tables["moves"].height:
            return
        reach = spec.history_years if builder.needs_recent_years else max(spec.history_years, 10)
        years = set(range(spec.base_year - reach, spec.base_year)) - set(spec.excluded_years)
        rows = self.inputs.tables[table].filter(pl.col("year").is_in(years))
        if tree.above(rows["territory_id"].unique()).isdisjoint(tree.at(spec.level)):
            hint = f', or assumed_{table}. With stocks only, set migration = "residual"' * (table in _TARGETS)
            needed = f"the table {table} for each {spec.level}, {self._years}"
            yield f'{component} = "{builder.name}" needs {needed}{hint}.'

    def _rates(self, component: Component, builder: RateBuilder) -> Iterator[str]:
        spec, tree, (events, detail) = self.spec, self.inputs.tree, _EVENTS[component]
        given = self.inputs.tables[component].filter(pl.col("year") <= spec.base_year)
        counted = self.inputs.tables[events].filter(pl.col("year") < spec.base_year).drop_nulls("age_from")
        with_rates = {*given["territory_id"].unique(), *tree.above(counted["territory_id"].unique())}
        lacking = [member for member in tree.at(spec.level) if with_rates.isdisjoint(tree.upward(member))]
        if lacking and not builder.infers_rates:
            yield (
                f'{component} = "{builder.name}" has no rates for {some(sorted(lacking))}. It needs,'
                f" for them or an ancestor, the table {component} or {events} {detail} {self._years}, "
                f"or assumed_{component} from {spec.base_year}."
            )


def model_life_tables(_: Study, inputs: Inputs) -> Iterator[Fault]:
    """Whether they make sense. They are checked in any study, since projections may use them."""
    rows = inputs.tables["model_life_tables"]
    table = ("family", "sex", "level", "file")
    age = pl.col("age")
    rules = {
        "has this age twice.": ~age.is_first_distinct().over(table),
        "must start at age 0.": (age == age.min().over(table)) & (age != 0),
        "must go on to age 60 at least, in one file.": (age == age.max().over(table)) & (age < 60),
        "has a death rate above 5. Rates are per person, not per thousand.": pl.col("mx") > 5,
    }
    name = "the {sex} table of {family!r} at level {level:g}"
    for cause, broken in rules.items():
        yield from problems_in(firsts(rows.filter(broken), "file"), f"{name} {cause}")
