"""`[projections.NAME]`: what to project, and how."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, PrivateAttr, model_validator

from popduck.demography.arrays import Floats
from popduck.study.presets import PRESETS
from popduck.study.scenarios import SCENARIO_SETS
from popduck.study.section import Section, Year

LONGEST_HORIZON = 500
OBSERVED = "observed"
"""The name of the observed series, which may also be a control."""

Positive = Annotated[float, Field(gt=0)]


class Projection(Section):
    """One projection, with its preset and defaults filled in.

    The engine declares the methods and builders, and `inputs.checks.settings` holds these keys against them.
    """

    method: str = "components"
    preset: Literal["idescat", "ieex", "ine", "ine-2016"] | None = None
    level: str
    base_year: Year
    horizon: Year
    scenarios: list[str] = Field(default=["medium"], min_length=1)
    scenario_set: Literal["idescat", "ine", "un", "eurostat"] | None = None
    control: str | None = None
    exact_control: bool = False
    parent: str | None = None
    source: str | None = None

    step: Literal["rate", "probability"] = "rate"
    migrants_exposed: bool = False
    birth_basis: Literal["cohort", "age"] = "cohort"
    open_age: Annotated[int, Field(ge=85, le=100)] = 100
    male_share_at_birth: Annotated[float, Field(ge=0, le=1)] | None = None

    fertility: str = "reverting"
    mortality: str = "improving"
    migration: str = "auto"
    migration_reverts: bool = True
    area_method: Literal["components", "damped_trend"] = "components"
    internal_migration: Literal["none", "moves", "pool"] = "none"
    history_years: Annotated[int, Field(ge=1, le=100)] = 10
    excluded_years: list[Year] = Field(default_factory=list)

    housing_led: bool = False
    housing_weight: Annotated[float, Field(ge=0, le=1)] = 0.5
    find_special_populations: bool = True

    subgroups: bool | None = None
    babies: dict[str, dict[str, Annotated[float, Field(ge=0, le=1)]]] = Field(default_factory=dict)

    fertility_limits: tuple[Positive, Positive] = (0.8, 1.2)
    size_classes: list[Positive] = Field(default=[500, 2000, 5000, 10_000, 25_000, 50_000, 100_000, 250_000])
    life_expectancy_limit: dict[Literal["male", "female"], Positive] = Field(default_factory=dict)
    model_family: str | None = None
    shock_years: list[Year] = Field(default_factory=list)

    parent_source: str | None = None
    ratios: dict[str, Positive] = Field(default_factory=dict)
    share_trend: Literal["ratio", "constant"] = "ratio"

    trajectories: Annotated[int, Field(ge=0, lt=2**31)] = 0
    seed: Annotated[int, Field(ge=0)] = 0

    small_population: Annotated[float, Field(ge=0)] = 500
    keep_rates: bool | None = None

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
        is_default = settings.get("migration", "auto") in ("auto", "residual")
        settings.setdefault(
            "find_special_populations", is_default and settings.get("migration_reverts", True)
        )
        settings.setdefault("migration_reverts", settings.get("migration", "auto") == "auto")
        listed = settings.get("scenarios", [])
        if (named := SCENARIO_SETS.get(str(settings.get("scenario_set")))) and isinstance(listed, list):
            settings["scenarios"] = [*named, *(name for name in listed if name not in named)]
        projection = validate(settings)
        projection._stated = tuple(given)
        return projection

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if not 0 < self.horizon - self.base_year <= LONGEST_HORIZON:
            raise ValueError(
                f"horizon {self.horizon} must be 1 to {LONGEST_HORIZON} "
                f"years after base_year {self.base_year}."
            )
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
    def stated(self) -> tuple[str, ...]:
        """The keys that the user wrote."""
        return self._stated
