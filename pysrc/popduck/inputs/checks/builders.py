"""Whether each projection's builders have the tables and years that they work from."""

from collections.abc import Iterator

import polars as pl

from popduck.errors import Problem, some, suggest
from popduck.inputs.bundle import Inputs
from popduck.inputs.scenarios import MEASURES
from popduck.inputs.tree import Tree
from popduck.study import Study
from popduck.study.projections import Projection

_EVENTS = {"fertility": ("births", "by mother's age"), "mortality": ("deaths", "by age")}


def check(study: Study, inputs: Inputs) -> Iterator[Problem]:
    """Says which table and years are lacking."""
    projections = {name: spec for name, spec in study.projections.items() if spec.method == "components"}
    tree = Tree(inputs) if projections else None
    families = set(inputs.tables["model_life_tables"]["family"].unique())
    for name, spec in projections.items():
        assert tree is not None
        if tree.at(spec.level):
            needs = _Needs(tree, inputs.tables, spec, study)
            yield from (study.problem(f"projections.{name}", cause) for cause in needs.unmet())
        if spec.model_family is not None and spec.model_family not in families:
            cause = (
                f"model_life_tables has no family {spec.model_family!r}. "
                f"{suggest(spec.model_family, families)}"
            )
            yield study.problem(f"projections.{name}.model_family", cause)


class _Needs:
    def __init__(self, tree: Tree, tables: dict[str, pl.DataFrame], spec: Projection, study: Study) -> None:
        self._tree, self._tables, self._spec = tree, tables, spec
        self._inherits = spec.parent in study.projections
        self._stated = {
            key for named in study.hypotheses.migration.values() for key in named.model_fields_set
        }
        self._members = set(tree.at(spec.level))

    def unmet(self) -> Iterator[str]:
        spec = self._spec
        for component in _EVENTS:
            yield from self._rates(component)
        if spec.fertility in ("idescat", "ieex") and not self._assumed("assumed_fertility"):
            yield from self._registered("births", f'fertility = "{spec.fertility}"')
        if spec.migration not in ("auto", "residual", "none"):
            for flow, measure in zip(("immigration", "emigration"), MEASURES["migration"], strict=True):
                levels = self._tables["assumed_levels"].filter(measure=measure)
                stated = self._assumed(f"assumed_{flow}") or levels.height or measure in self._stated
                if not stated and not self._tables["moves"].height:
                    hint = f', or assumed_{flow}. With stocks only, set migration = "residual"'
                    yield from self._registered(flow, f'migration = "{spec.migration}"', hint)
        if spec.internal_migration != "none" and not self._tables["moves"].height:
            scopes = {
                *self._tables["emigration"]["scope"].unique(),
                *self._tables["assumed_emigration"]["scope"].unique(),
            }
            if spec.internal_migration == "moves" or "internal" not in scopes:
                other = (
                    "" if spec.internal_migration == "moves" else ', or emigration with the scope "internal"'
                )
                yield (
                    f'internal_migration = "{spec.internal_migration}" needs '
                    f"the table moves {self._years()}{other}."
                )

    def _years(self) -> str:
        return f"for {self._spec.base_year - self._spec.history_years} to {self._spec.base_year - 1}"

    def _assumed(self, table: str) -> bool:
        holders = self._tables[table].filter(pl.col("year") <= self._spec.base_year)["territory_id"].unique()
        return not self._tree.above(self._members).isdisjoint(holders)

    def _registered(self, table: str, setting: str, hint: str = "") -> Iterator[str]:
        """Flows of the territories themselves, or of their parts."""
        spec = self._spec
        reach = spec.history_years if "ieex" in setting else max(spec.history_years, 10)
        rows = self._tables[table].filter(
            pl.col("year").is_between(spec.base_year - reach, spec.base_year - 1),
            ~pl.col("year").is_in(spec.excluded_years),
        )
        if self._members.isdisjoint(self._tree.above(rows["territory_id"].unique())):
            yield f"{setting} needs the table {table} for each {spec.level}, {self._years()}{hint}."

    def _rates(self, component: str) -> Iterator[str]:
        spec, (events, detail) = self._spec, _EVENTS[component]
        builder = getattr(spec, component)
        takes_parents = builder == "idescat" and component == "mortality" and self._inherits
        if (
            takes_parents
            or (builder, component) == ("ieex", "fertility")
            or self._assumed(f"assumed_{component}")
        ):
            return
        given = self._tables[component].filter(pl.col("year") <= spec.base_year)
        counted = self._tables[events].filter(
            pl.col("year") < spec.base_year, pl.col("age_from").is_not_null()
        )
        holders = {*given["territory_id"].unique(), *self._tree.above(counted["territory_id"].unique())}
        lacking = sorted(member for member in self._members if holders.isdisjoint(self._tree.upward(member)))
        aged = self._tree.stocks.filter(
            pl.col("age_from").is_not_null(), pl.col("year").is_between(spec.base_year - 12, spec.base_year)
        )
        can_infer = builder == "recent" or (builder in ("trend", "constant") and aged["year"].n_unique() != 1)
        if lacking and not can_infer:
            yield (
                f'{component} = "{builder}" has no rates for {some(lacking)}. '
                "It needs, for them or an ancestor, the"
                f" table {component} or {events} {detail} {self._years()}, "
                f"or assumed_{component} from {spec.base_year}."
            )
