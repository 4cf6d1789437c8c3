"""`[scenarios.NAME]` and `[hypotheses.COMPONENT.NAME]`, with those that are built in.

A path maps years to values and runs straight between them. A year is a calendar year, or "+15" for
fifteen years after the base.
"""

import math
import re
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, model_validator

from popduck.demography.fertility import END_AGE, FIRST_AGE
from popduck.study.section import Section, Year

Component = Literal["fertility", "mortality", "migration"]
COMPONENTS: tuple[Component, ...] = ("fertility", "mortality", "migration")


class Measure(NamedTuple):
    """A headline figure that can have a target. It bears on one `flow`, and is refused outside `limits`."""

    component: Component
    flow: str
    limits: tuple[float, float] = (0, math.inf)


TARGETS = {
    "total_fertility": Measure("fertility", "fertility", (0, 15)),
    "mean_age_at_birth": Measure("fertility", "fertility", (FIRST_AGE + 1, END_AGE - 1)),
    "life_expectancy": Measure("mortality", "mortality", (5, 120)),
    "immigrants": Measure("migration", "immigration"),
    "emigrants": Measure("migration", "emigration"),
}
MEASURES = {
    each: tuple(name for name, own in TARGETS.items() if own.component == each) for each in COMPONENTS
}


def as_path(given: Any) -> Any:
    """Check a path's years. One number holds from the base on."""
    if isinstance(given, int | float):
        return {"+0": given}
    if not isinstance(given, dict):
        raise ValueError(f"give a number without quotes, or a path such as {{ 2040 = 1.5 }}, not {given!r}.")
    for year in given:
        if not re.fullmatch(r"\d{4}|\+\d{1,3}", year):
            raise ValueError(f'{year!r} is not a year. Write 2050, or "+15" for 15 years after the base.')
    return given


YearPath = Annotated[dict[str, Annotated[float, Field(ge=0)]], BeforeValidator(as_path)]
SignedYearPath = Annotated[dict[str, float], BeforeValidator(as_path)]


def path_points(path: dict[str, float], base_year: int) -> list[tuple[int, float]]:
    """The path's calendar years and values, in order."""
    return sorted((int(year) + base_year * year.startswith("+"), value) for year, value in path.items())


class Hypothesis(Section):
    """A course for one component. It starts from the hypothesis it is `like`, the central one by default."""

    like: str | None = None
    """The hypothesis to start from. By default, `medium`."""


class FertilityHypothesis(Hypothesis):
    """A course for fertility. Targets are met first, and the changes and the factor come on top."""

    total_fertility: YearPath | None = None
    """A target for children per woman."""
    mean_age_at_birth: YearPath | None = None
    """A target for the mean age of mothers."""
    variance: float | None = None
    """A target for the variance of the mother's age, with INE's Beta curve."""
    mean_age_change: SignedYearPath | None = None
    """Years to add to the mean age of mothers."""
    change: SignedYearPath | None = None
    """Children per woman to add."""
    factor: YearPath | None = None
    """A number that multiplies every birth rate."""
    constant: bool = False
    """Keep the first year's rates."""
    replacement: bool = False
    """Keep net reproduction at 1, so that each generation just replaces itself."""
    converge_to: Annotated[float, Field(gt=0)] | None = None
    """The children per woman that `convergence` moves toward."""
    convergence: YearPath | None = None
    """The share of the gap to `converge_to` that is closed."""


class MortalityHypothesis(Hypothesis):
    """A course for mortality. Targets are met first, and the factor and the changes come on top."""

    life_expectancy_male: YearPath | None = None
    """A target for men's life expectancy at birth."""
    life_expectancy_female: YearPath | None = None
    """A target for women's life expectancy at birth."""
    change_male: SignedYearPath | None = None
    """Years to add to men's life expectancy."""
    change_female: SignedYearPath | None = None
    """Years to add to women's life expectancy."""
    factor: YearPath | None = None
    """A number that multiplies every death rate."""
    constant: bool = False
    """Keep the first year's rates."""
    converge_to: str | None = None
    """The scenario of `assumed_mortality` that `convergence` moves toward."""
    convergence: YearPath | None = None
    """The share of the gap to `converge_to` that is closed."""


class MigrationHypothesis(Hypothesis):
    """A course for migration. Targets are met first, and the factors and added migrants come on top."""

    immigrants: YearPath | None = None
    """A target for arrivals, in people a year."""
    emigrants: YearPath | None = None
    """A target for departures, in people a year."""
    immigration_factor: YearPath | None = None
    """A number that multiplies arrivals."""
    emigration_factor: YearPath | None = None
    """A number that multiplies departures."""
    net_change: SignedYearPath | None = None
    """Net migrants to add, per thousand people a year."""
    range_share: float = 0.0
    """Net migrants to add, as a multiple of those that `high` adds. So -1 gives `low`, and 0.5 is halfway to
    `high`.
    """
    convergence: YearPath | None = None
    """The share of the differences between territories that is closed."""
    zero: bool = False
    """No migration, other than moves between the projection's own territories."""


class Stated(Section):
    """What one scenario states for each component, with all that it inherits."""

    fertility: FertilityHypothesis = FertilityHypothesis()
    mortality: MortalityHypothesis = MortalityHypothesis()
    migration: MigrationHypothesis = MigrationHypothesis()


class Hypotheses(Section):
    """The named hypotheses of each component."""

    fertility: dict[str, FertilityHypothesis] = Field(default_factory=dict)
    mortality: dict[str, MortalityHypothesis] = Field(default_factory=dict)
    migration: dict[str, MigrationHypothesis] = Field(default_factory=dict)


class Scenario(Section):
    """One named hypothesis for each component."""

    fertility: str = "medium"
    """The name of its fertility hypothesis."""
    mortality: str = "medium"
    """The name of its mortality hypothesis."""
    migration: str = "medium"
    """The name of its migration hypothesis."""


class KeptWhatIf(Section):
    """A change to one territory, as in `what_if`, kept as a scenario that is otherwise the medium one."""

    place: str
    """The code of the territory that changes."""
    extra_homes: Annotated[float, Field(ge=0)] = 0.0
    """Homes finished in each year, beyond the usual pace of building."""
    persons_per_dwelling: Annotated[float, Field(gt=0)] | None = None
    """The people in each of those homes. By default, the place's usual number."""
    extra_migrants: float = 0.0
    """Net migrants to add in each year."""
    total_fertility: Annotated[float, Field(ge=0, le=15)] | None = None
    """Children per woman, in place of the projection's."""
    fertility_factor: Annotated[float, Field(ge=0)] = 1.0
    """A number that multiplies every birth rate."""
    mortality_factor: Annotated[float, Field(ge=0)] = 1.0
    """A number that multiplies every death rate."""
    from_year: Year | None = None
    """The first year of the change. By default, the base year."""
    to_year: Year | None = None
    """The last year of the change. By default, it lasts to the horizon."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.from_year and self.to_year and self.from_year > self.to_year:
            raise ValueError(f"from_year {self.from_year} is after to_year {self.to_year}.")
        return self

    def years(self, base_year: int, horizon: int) -> range:
        """Those of a projection's years in which it applies."""
        return range(max(self.from_year or 0, base_year), min((self.to_year or 9999) + 1, horizon))

    @property
    def changes_rates(self) -> bool:
        """Whether it is about births or deaths."""
        return (self.total_fertility, self.fertility_factor, self.mortality_factor) != (None, 1, 1)


CENTRAL = ("medium", "central")
"""Names of the hypothesis that the others are variants of."""

BUILT_IN_HYPOTHESES = Hypotheses.model_validate(
    {
        "fertility": {
            "low": {"change": {"+15": -0.25}},
            "high": {"change": {"+15": 0.25}},
            "un_low": {"change": {"+0": -0.25, "+4": -0.25, "+5": -0.4, "+9": -0.4, "+10": -0.5}},
            "un_high": {"change": {"+0": 0.25, "+4": 0.25, "+5": 0.4, "+9": 0.4, "+10": 0.5}},
            "constant": {"constant": True},
            "replacement": {"replacement": True},
            "convergence": {"converge_to": 1.83, "convergence": {"+80": 0.5}},
        },
        # Named for what they do to life expectancy, and so to the population.
        "mortality": {
            "low": {"factor": {"+15": 1.1}},
            "high": {"factor": {"+15": 0.9}},
            "constant": {"constant": True},
            "convergence": {"convergence": {"+80": 0.5}},
        },
        "migration": {
            "low": {"range_share": -1},
            "high": {"range_share": 1},
            "ine_low": {"immigration_factor": {"+14": 0.9}, "emigration_factor": {"+14": 1.1}},
            "ine_high": {"immigration_factor": {"+14": 1.1}, "emigration_factor": {"+14": 0.9}},
            "convergence": {"convergence": {"+80": 0.5}},
            "zero": {"zero": True},
        },
    }
)

_INE = {
    "central": Scenario(),
    "low_fertility": Scenario(fertility="low"),
    "high_fertility": Scenario(fertility="high"),
    "low_migration": Scenario(migration="ine_low"),
    "high_migration": Scenario(migration="ine_high"),
    "zero_migration": Scenario(migration="zero"),
    "both_low": Scenario(fertility="low", migration="ine_low"),
    "both_high": Scenario(fertility="high", migration="ine_high"),
}
_UN = {
    "medium": Scenario(),
    "un_low": Scenario(fertility="un_low"),
    "un_high": Scenario(fertility="un_high"),
    "constant_fertility": Scenario(fertility="constant"),
    "instant_replacement": Scenario(fertility="replacement"),
    "momentum": Scenario(fertility="replacement", mortality="constant", migration="zero"),
    "constant_mortality": Scenario(mortality="constant"),
    "no_change": Scenario(fertility="constant", mortality="constant"),
    "zero_migration": Scenario(migration="zero"),
}
_ALIKE = {
    name: Scenario(fertility=name, mortality=name, migration=name) for name in ("low", "high", "convergence")
}
BUILT_IN_SCENARIOS = _INE | _UN | _ALIKE

SCENARIO_SETS = {
    "idescat": ["low", "medium", "high"],
    "ine": [*_INE],
    "un": [*_UN],
    "eurostat": ["convergence"],
}

SET_HYPOTHESES = {
    # The gaps from medium in Idescat's edition of 2018, for 2030, 2035 and 2060.
    "idescat": Hypotheses.model_validate(
        {
            "fertility": {
                "low": {"change": {"+17": -0.18}, "mean_age_change": {"+17": 1.5}},
                "high": {"change": {"+17": 0.18}, "mean_age_change": {"+17": -1.5}},
            },
            "mortality": {
                "low": {"change_male": {"+12": -1, "+42": -3}, "change_female": {"+12": -0.7, "+42": -2}},
                "high": {"change_male": {"+12": 0.8, "+42": 3}, "change_female": {"+12": 0.7, "+42": 2.5}},
            },
        }
    )
}
"""The hypotheses that replace those built in, in a projection with this `scenario_set`."""
