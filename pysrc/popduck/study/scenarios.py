"""`[scenarios.NAME]` and `[hypotheses.COMPONENT.NAME]`, with those that are built in.

A path maps years to values and runs straight between them. A year is a calendar year, or "+15" for
fifteen years after the base.
"""

import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from popduck.study.section import Section, Year

Component = Literal["fertility", "mortality", "migration"]
COMPONENTS: tuple[Component, ...] = ("fertility", "mortality", "migration")
MEASURES: dict[Component, tuple[str, ...]] = {
    "fertility": ("total_fertility", "mean_age_at_birth"),
    "mortality": ("life_expectancy",),
    "migration": ("immigrants", "emigrants"),
}
"""The headline figures that can be given a target."""


def _as_path(given: Any) -> Any:
    if isinstance(given, int | float):
        return {"+0": given}
    for year in given if isinstance(given, dict) else ():
        if not re.fullmatch(r"\d{4}|\+\d{1,3}", year):
            raise ValueError(f'{year!r} is not a year. Write 2050, or "+15" for 15 years after the base.')
    return given


Path = Annotated[dict[str, Annotated[float, Field(ge=0)]], BeforeValidator(_as_path)]
SignedPath = Annotated[dict[str, float], BeforeValidator(_as_path)]


def path_points(path: dict[str, float], base_year: int) -> list[tuple[int, float]]:
    """The path's calendar years and values, in order."""
    return sorted((int(year) + base_year * year.startswith("+"), value) for year, value in path.items())


class Hypothesis(Section):
    """A course for one component. It starts from the hypothesis it is `like`, the central one by default."""

    like: str | None = None


class Fertility(Hypothesis):
    """Targets are met first; `mean_age_change`, `change`, in children per woman, and `factor` come on top."""

    total_fertility: Path | None = None
    mean_age_at_birth: Path | None = None
    variance: float | None = None
    mean_age_change: SignedPath | None = None
    change: SignedPath | None = None
    factor: Path | None = None
    constant: bool = False
    replacement: bool = False
    converge_to: Annotated[float, Field(gt=0)] | None = None
    convergence: Path | None = None


class Mortality(Hypothesis):
    """Targets are met first; `factor` then multiplies every death rate, and the changes add years of life."""

    life_expectancy_male: Path | None = None
    life_expectancy_female: Path | None = None
    change_male: SignedPath | None = None
    change_female: SignedPath | None = None
    factor: Path | None = None
    constant: bool = False
    converge_to: str | None = None
    convergence: Path | None = None


class Migration(Hypothesis):
    """Targets are met first; the factors and `net_change`, per thousand people a year, come on top.

    So does `range_share`: at 1, the migrants that take the `high` scenario to the top of the 80% range.
    """

    immigrants: Path | None = None
    emigrants: Path | None = None
    immigration_factor: Path | None = None
    emigration_factor: Path | None = None
    net_change: SignedPath | None = None
    range_share: float = 0.0
    convergence: Path | None = None
    zero: bool = False


class Stated(Section):
    """What one scenario states for each component, with all that it inherits."""

    fertility: Fertility = Fertility()
    mortality: Mortality = Mortality()
    migration: Migration = Migration()


class Hypotheses(Section):
    """The named hypotheses of each component."""

    fertility: dict[str, Fertility] = Field(default_factory=dict)
    mortality: dict[str, Mortality] = Field(default_factory=dict)
    migration: dict[str, Migration] = Field(default_factory=dict)


class Scenario(Section):
    """One named hypothesis for each component."""

    fertility: str = "medium"
    mortality: str = "medium"
    migration: str = "medium"


class KeptWhatIf(Section):
    """`[what_ifs.NAME]`: the arguments of `what_if`, as a scenario that is otherwise the central one."""

    place: str
    extra_homes: Annotated[float, Field(ge=0)] = 0.0
    persons_per_dwelling: Annotated[float, Field(gt=0)] | None = None
    extra_migrants: float = 0.0
    total_fertility: Annotated[float, Field(ge=0, le=15)] | None = None
    fertility_factor: Annotated[float, Field(ge=0)] = 1.0
    mortality_factor: Annotated[float, Field(ge=0)] = 1.0
    from_year: Year | None = None
    to_year: Year | None = None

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

BUILT_IN_SCENARIOS = {
    "medium": Scenario(),
    "central": Scenario(),
    "low": Scenario(fertility="low", mortality="low", migration="low"),
    "high": Scenario(fertility="high", mortality="high", migration="high"),
    "low_fertility": Scenario(fertility="low"),
    "high_fertility": Scenario(fertility="high"),
    "low_migration": Scenario(migration="ine_low"),
    "high_migration": Scenario(migration="ine_high"),
    "zero_migration": Scenario(migration="zero"),
    "both_low": Scenario(fertility="low", migration="ine_low"),
    "both_high": Scenario(fertility="high", migration="ine_high"),
    "un_low": Scenario(fertility="un_low"),
    "un_high": Scenario(fertility="un_high"),
    "constant_fertility": Scenario(fertility="constant"),
    "instant_replacement": Scenario(fertility="replacement"),
    "momentum": Scenario(fertility="replacement", mortality="constant", migration="zero"),
    "constant_mortality": Scenario(mortality="constant"),
    "no_change": Scenario(fertility="constant", mortality="constant"),
    "convergence": Scenario(fertility="convergence", mortality="convergence", migration="convergence"),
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

SCENARIO_SETS = {
    "idescat": ["low", "medium", "high"],
    "ine": [
        "central",
        "low_fertility",
        "high_fertility",
        "low_migration",
        "high_migration",
        "zero_migration",
        "both_low",
        "both_high",
    ],
    "un": [
        "medium",
        "un_low",
        "un_high",
        "constant_fertility",
        "instant_replacement",
        "momentum",
        "constant_mortality",
        "no_change",
        "zero_migration",
    ],
    "eurostat": ["convergence"],
}
