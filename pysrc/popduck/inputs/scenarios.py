"""Works out what each scenario assumes for each component."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import product

import polars as pl

from popduck.errors import suggest
from popduck.inputs.bundle import Inputs
from popduck.inputs.tables import TABLES
from popduck.study import Study, scenarios
from popduck.study.scenarios import CENTRAL, COMPONENTS, TARGETS, Component, Hypotheses, Hypothesis, Scenario

ASSUMED_TABLES = {each: [name for name in TABLES if TABLES[name].assumes == each] for each in COMPONENTS}
PLAN_TABLES = {name: table.plans for name, table in TABLES.items() if table.plans}
"""Their rows leave a scenario's hypotheses as they are."""
COMPONENT = pl.col("measure").replace_strict(
    {name: one.component for name, one in TARGETS.items()}, default="migration"
)
"""The one that a row of `assumed_levels` is about. Migration meets any target on people."""


@dataclass(frozen=True)
class Resolved:
    """One component of one scenario.

    `labels` are the values of `scenario` to look for in the assumed tables, the first found being used.
    `settings` are the keys of the hypothesis, with those it inherits.
    """

    hypothesis: str
    labels: list[str]
    settings: dict[str, object]


class Scenarios:
    """The scenarios that a study can name: its own, those in its assumed tables, and those built in."""

    def __init__(self, study: Study, inputs: Inputs) -> None:
        self._study, self._defined = study, scenarios.BUILT_IN_SCENARIOS | study.scenarios
        targets = inputs.tables["assumed_levels"].select("scenario", COMPONENT).unique().rows()
        self._in_tables = {
            component: {
                *(name for table in ASSUMED_TABLES[component] for name in inputs.scenarios_in[table]),
                *(name for name, own in targets if own == component),
            }
            for component in COMPONENTS
        }
        self._in_plans = set(study.what_ifs).union(*(inputs.scenarios_in[table] for table in PLAN_TABLES))

    @property
    def known(self) -> set[str]:
        """Every name with a meaning."""
        return self._in_plans.union(self._defined, *self._in_tables.values())

    @property
    def planned(self) -> set[str]:
        """The names that only a plan or a kept what-if gives, and so are otherwise the central scenario."""
        return self._in_plans.difference(self._defined, *self._in_tables.values())

    @property
    def local(self) -> set[str]:
        """The names that only a table or a kept what-if gives. A control that lacks one stays central."""
        return self.known.difference(self._defined)

    def used_by(self, names: set[str]) -> set[str]:
        """These scenarios, and the labels that they look for in the assumed tables."""
        used = set(names)
        for name, component in product(names, COMPONENTS):
            with suppress(ValueError):  # a hypothesis that does not exist is refused elsewhere
                used.update(self.resolve(name, component).labels)
        return used

    def resolve(self, scenario: str, component: Component, scenario_set: str | None = None) -> Resolved:
        """Raises ValueError for a hypothesis that does not exist, or is like itself."""
        chosen = self._defined.get(scenario, Scenario())
        name = getattr(chosen, component)
        explicit = scenario in self._study.scenarios and component in chosen.model_fields_set
        if scenario in self._in_tables[component] and not explicit:
            name = scenario
        of_set = scenarios.SET_HYPOTHESES.get(scenario_set or "", Hypotheses())
        built_in = getattr(scenarios.BUILT_IN_HYPOTHESES, component) | getattr(of_set, component)
        labels, settings = self._follow(name, component, built_in, ())
        return Resolved(name, labels, settings)

    def _follow(
        self, name: str, component: Component, built_in: dict[str, Hypothesis], seen: tuple[str, ...]
    ) -> tuple[list[str], dict[str, object]]:
        if name in seen:
            raise ValueError(f"{component} hypothesis {name!r} is like itself.")
        own: dict[str, Hypothesis] = getattr(self._study.hypotheses, component)
        in_tables = self._in_tables[component]
        if name in own:
            hypothesis = own[name]
        elif name in in_tables or name in CENTRAL:
            hypothesis = Hypothesis()  # the user's figures replace a built-in variant of the same name
        elif name in built_in:
            hypothesis = built_in[name]
        elif component == "migration" and name in self._in_plans:
            hypothesis = Hypothesis()
        else:
            valid = {*own, *built_in, *in_tables, *CENTRAL}
            raise ValueError(f"no {component} hypothesis is called {name!r}. {suggest(name, valid)}")

        unseen = [central for central in CENTRAL if central != name and central not in seen]
        like = hypothesis.like or next(iter(unseen), None)
        labels, settings = self._follow(like, component, built_in, (*seen, name)) if like else ([], {})
        stated = hypothesis.model_dump(exclude_unset=True, exclude={"like"})
        if name in in_tables and not hypothesis.like:
            settings = {}  # the central targets do not override figures given for this hypothesis
        return [name, *labels], settings | stated
