"""`[projections.NAME]`: what to project, and how."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, PrivateAttr, model_validator

from popduck.demography.arrays import Floats
from popduck.study.presets import PRESETS
from popduck.study.scenarios import SCENARIO_SETS, as_path, path_points
from popduck.study.section import Positive, Section, Year

LONGEST_HORIZON = 500
OBSERVED = "observed"
"""The name of the observed series, which may also be a control."""

Share = Annotated[float, Field(ge=0, le=1)]


class Projection(Section):
    """One projection: which territories and years, by which method, in which scenarios.

    Its preset and defaults are filled in. The engine declares the methods and builders, and
    `inputs.checks.keys` holds these keys against them.
    """

    method: str = "components"
    """How to project: `components`, `auto`, `shares`, or one of the simpler methods that `auto` combines."""
    preset: Literal["idescat", "ieex", "ine", "ine-2016"] | None = None
    """Take a statistical office's settings for `components`. Any key that you give overrides the preset's."""
    level: str
    """The level of the territories to project, as spelled in the table `territories`."""
    base_year: Year
    """The year whose population on 1 January the projection starts from."""
    horizon: Year
    """The last year to project, to its 1 January."""
    scenarios: list[str] = Field(default=["medium"], min_length=1)
    """The scenarios to run, built in or your own."""
    scenario_set: Literal["idescat", "ine", "un", "eurostat"] | None = None
    """Run an office's whole set of scenarios, and any that `scenarios` lists."""
    control: str | None = None
    """What the territories must add up to: another projection, a published one, or `observed`. Each scenario
    follows the control's scenario of the same name, or its only one.
    """
    exact_control: bool = False
    """Work out the ranges as if the control had no error of its own. It is true by default where the control
    is `observed`.
    """
    parent: str | None = None
    """The projection from which Idescat's methods take rates and flows, without having to add up to it. By
    default, the control.
    """
    source: str | None = None
    """Which population `source`, or which estimate, to start from. By default, the study's."""

    step: Literal["rate", "probability"] = "rate"
    """Whether the yearly step uses death rates, as INE does, or probabilities of dying, as Idescat does."""
    migrants_exposed: bool = False
    """With the probability step, let migrants die in the year in which they arrive."""
    birth_basis: Literal["cohort", "age"] = "cohort"
    """Whether a birth rate applies to the women of one cohort or of one age. It is `age` by default with the
    probability step.
    """
    open_age: Annotated[int, Field(ge=85, le=100)] = 100
    """The last age, which stands for itself and all older ages."""
    male_share_at_birth: Share | Annotated[dict[str, Share], BeforeValidator(as_path)] | None = None
    """The share of births that are boys: one number, or a path such as `{ 2025 = 0.53, 2040 = 0.512 }`. By
    default, the registered share over ten years where there are
    10,000 births by sex. Otherwise it is 105 in 205, or the share among children under 5 if that is plainly
    higher.
    """

    fertility: str = "reverting"
    """The builder of future birth rates: `reverting`, `recent`, or a preset's name to take only that part of
    the preset.
    """
    mortality: str = "improving"
    """The builder of future death rates: `improving`, `trend`, `constant`, or a preset's name."""
    migration: str = "auto"
    """The builder of future migration: `auto`, `registered`, `residual`, `none`, or a preset's name."""
    migration_reverts: bool = True
    """Let net migration move from its latest level back to a long-run one. It is false by default unless
    `migration` is `auto`.
    """
    local_persistence: Annotated[float, Field(ge=0, le=1, strict=True)] | None = None
    """The share of each place's long-run difference in migration that is kept for good. By default it is at
    least 0.3, and about 0.8 where that difference has been steady for twenty years.
    """
    area_method: Literal["components", "damped_trend"] = "components"
    """How `auto` and its parts project the area above, when there is no control."""
    internal_migration: Literal["none", "moves", "pool"] = "none"
    """Model the moves between the projection's own territories: by origin and destination (`moves`), or
    through one `pool`.
    """
    history_years: Annotated[int, Field(ge=1, le=100)] = 10
    """How many years before the base `components` and `shares` average. If you leave it out, `shares` takes
    8, registered migration takes 5, and the long-run level of migration takes 20.
    """
    excluded_years: list[Year] = Field(default_factory=list)
    """Past years to leave out of averages and trends, such as those of a pandemic."""

    use_latest_events: bool = False
    """Meet the births, deaths and migrants that are registered in the base year and after it."""

    housing_led: bool = False
    """Steer migration toward the population that the table `dwellings` can house."""
    housing_weight: Annotated[float, Field(ge=0, le=1)] = 0.5
    """With `housing_led`, the share of the gap to that population that is closed each year."""
    find_special_populations: bool = True
    """Look in each pyramid for a prison or a campus, and keep its people from ageing. It is false by default
    unless `migration` is `auto` or `residual`, and where you set `migration_reverts = false`.
    """

    subgroups: bool | None = None
    """Project subgroups, such as nationalities, apart. By default, popduck does so if the base has them and
    some assumption tells them apart.
    """
    babies: dict[str, dict[str, Annotated[float, Field(ge=0, le=1)]]] = Field(default_factory=dict)
    """For each subgroup of mothers, the share of their babies that joins each subgroup. By default, a baby
    joins its mother's. But where the subgroups are birthplaces, every baby is native-born.
    """

    fertility_limits: tuple[Positive, Positive] = (0.8, 1.2)
    """In Idescat's method, the lowest and highest ratio of local fertility to the parent's."""
    size_classes: list[Positive] = Field(default=[500, 2000, 5000, 10_000, 25_000, 50_000, 100_000, 250_000])
    """In IEEX's method, the populations at which the size classes of municipalities start."""
    life_expectancy_limit: dict[Literal["male", "female"], Positive] = Field(default_factory=dict)
    """In INE's method, the life expectancy that each sex approaches, as in `{ male = 90, female = 94 }`."""
    model_family: str | None = None
    """In INE's method, the model life tables that give the future age pattern of mortality: `west`, or a
    family in `model_life_tables`.
    """
    shock_years: list[Year] = Field(default_factory=list)
    """Past years to leave out of mortality only."""

    parent_source: str | None = None
    """For `shares`, the population `source` of the parent, if it differs from the territories'."""
    ratios: dict[str, Positive] = Field(default_factory=dict)
    """For `shares`, your own yearly ratio of the share for some territories, as in `{ "08077" = 0.994 }`."""
    share_trend: Literal["ratio", "constant"] = "ratio"
    """For `shares`, whether each share goes on changing by its past ratio, or stays at its mean."""

    trajectories: Annotated[int, Field(ge=0, lt=2**31)] = 0
    """How many random runs to make of each scenario, to answer questions of probability."""
    seed: Annotated[int, Field(ge=0)] = 0
    """The seed of those runs. The same seed gives the same trajectories."""

    small_population: Annotated[float, Field(ge=0)] = 500
    """Territories with fewer people than this get a caution in `data_quality` and the report."""
    keep_rates: bool | None = None
    """Store each territory's rates and migration by age, and so its life tables. By default, they are stored
    for projections of up to 500 territories.
    """

    _stated: tuple[str, ...] = PrivateAttr(default=())

    @model_validator(mode="wrap")
    @classmethod
    def _fill_in(cls, given: Any, validate: Callable[[Any], Self]) -> Self:
        """Lay the user's keys over the preset's, and derive the defaults that depend on other keys."""
        if not isinstance(given, dict):
            return validate(given)
        settings = PRESETS.get(str(given.get("preset")), {}) | given
        if settings.get("step") == "probability":
            settings.setdefault("birth_basis", "age")
        if settings.get("method") == "shares":
            settings.setdefault("history_years", 8)
        if "control" in settings:
            settings.setdefault("parent", settings["control"])
        settings.setdefault("exact_control", settings.get("control") == OBSERVED)
        migration, reverts = settings.get("migration", "auto"), settings.get("migration_reverts", True)
        settings.setdefault("find_special_populations", migration in ("auto", "residual") and reverts)
        settings.setdefault("migration_reverts", migration == "auto")
        listed = settings.get("scenarios", [])
        if (named := SCENARIO_SETS.get(str(settings.get("scenario_set")))) and isinstance(listed, list):
            settings["scenarios"] = [*named, *(name for name in listed if name not in named)]
        projection = validate(settings)
        projection._stated = tuple(given)
        return projection

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if not 0 < self.horizon - self.base_year <= LONGEST_HORIZON:
            span = f"1 to {LONGEST_HORIZON} years"
            raise ValueError(f"horizon {self.horizon} must be {span} after base_year {self.base_year}.")
        if len(set(self.scenarios)) < len(self.scenarios):
            raise ValueError("a scenario is listed twice.")
        if self.control and self.parent != self.control:
            raise ValueError("a controlled projection takes its inputs from its control: remove parent.")
        if self.exact_control and not self.parent:
            raise ValueError("exact_control needs a control.")
        if self.method == "shares" and not self.parent:
            raise ValueError('method = "shares" needs a control: the projection to take shares of.')
        if self.internal_migration != "none" and self.migration == "residual":
            raise ValueError(
                'migration = "residual" already includes the moves that internal_migration adds.'
            )
        if "housing_weight" in self.model_fields_set and not self.housing_led:
            raise ValueError("housing_weight needs housing_led = true.")
        if self.migrants_exposed and self.step == "rate":
            raise ValueError(
                'migrants_exposed needs step = "probability"; the rate step always exposes them.'
            )
        if self.fertility_limits[0] > self.fertility_limits[1]:
            raise ValueError("fertility_limits must be [lowest, highest].")
        for mother, shares in self.babies.items():
            if abs(sum(shares.values()) - 1) > 1e-9:
                raise ValueError(f"the shares in babies.{mother} must add up to 1.")
        return self

    @property
    def years(self) -> range:
        """Every 1 January from the base to the horizon."""
        return range(self.base_year, self.horizon + 1)

    @property
    def steps(self) -> Floats:
        """The years in which a step is taken."""
        return np.arange(self.base_year, self.horizon, dtype=np.float64)

    @property
    def male_shares(self) -> Floats:
        """[year]: the share of boys, or nothing if the study leaves it to the data."""
        if not isinstance(given := self.male_share_at_birth, dict):
            return np.array([] if given is None else [given])
        years, shares = np.transpose(path_points(given, self.base_year))
        return np.asarray(np.interp(self.steps, years, shares))

    @property
    def stated(self) -> tuple[str, ...]:
        """The keys that the user wrote."""
        return self._stated
