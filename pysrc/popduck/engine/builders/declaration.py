"""What a builder says about itself, and the history that it is given.

The checks of a study and the SQL models read these declarations, and never a builder's name.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from popduck.demography import Flow
from popduck.demography.arrays import Floats, Ints
from popduck.demography.control import Margins
from popduck.demography.fertility_trend import FertilityTrend
from popduck.demography.residual import NetMigration
from popduck.engine.migration import Stream
from popduck.study.projections import Projection


@dataclass(frozen=True)
class PastRates:
    """One territory's death rates for one sex, or birth rates for one subgroup, by age at the event."""

    years: Floats
    observed: Floats  # [year, age]
    carried: Floats  # [future year, age]: the recent level, carried forward as the builder's `fit` says
    sex: str = "female"
    model_tables: Floats | None = None  # [level, age], of the projection's `model_family`
    target: float | None = None  # the life expectancy assumed for the last year
    trend: FertilityTrend | None = None  # of all the projection's territories under the same root


@dataclass(frozen=True)
class PastFlows:
    """The migration of a block of territories. Each pair has immigration, then emigration."""

    base: Floats  # [territory, subgroup, sex, age]
    area: Ints  # [territory]
    registered: dict[str, Flow]  # by scope: mean arrivals, and departures both as counts and as rates
    latest_arrivals: dict[str, Floats]  # by scope, [territory, subgroup]: those of the last registered year
    residual: NetMigration  # what stocks imply, or 0 if the projection goes by registered flows
    area_shares: tuple[Floats, ...]  # [territory]: its part of its area's migrants
    class_rates: tuple[Floats, ...]  # [territory]: migrants per inhabitant in places of its size
    projected: tuple[
        Floats, ...
    ]  # [year, area, sex, age]: the migrants of a parent projection, if there is one
    published: tuple[dict[int, tuple[Margins, bool]], ...]  # by year, and whether by cohort


@dataclass(frozen=True, kw_only=True)
class Builder:
    """What a builder declares about itself.

    `needs` are input tables, for which assumed tables may stand in. `keys` are the settings that only it
    honours. With `from_parent`, it takes its component from the parent projection if there is one, scenario
    and all, and can then do without the tables in `parent_replaces`.
    """

    name: str
    needs: tuple[str, ...] = ()
    keys: tuple[str, ...] = ()
    from_parent: bool = False
    parent_replaces: tuple[str, ...] = ()
    needs_recent_years: bool = False  # flows from before `history_years` are of no use to it


@dataclass(frozen=True, kw_only=True)
class RateBuilder(Builder):
    """A builder of birth or death rates. `calibrates` says which are scaled to registered events."""

    build: Callable[[PastRates, Projection], Floats]
    calibrates: Literal["all", "inherited", "none"] = "all"
    takes_area_rates: bool = False  # even where a territory has rates of its own
    infers_rates: bool = False  # from the stocks, where the study has none


@dataclass(frozen=True, kw_only=True)
class FertilityBuilder(RateBuilder):
    """`build` gives birth rates [future year, age at the birth]. If `is_flat`, they have no age pattern.

    If it `converges`, the territories with more children lose them faster than the rest.
    """

    converges: bool = False
    is_beta: bool = False
    is_flat: bool = False


@dataclass(frozen=True, kw_only=True)
class MortalityBuilder(RateBuilder):
    """`build` gives probabilities of dying [future year, cohort age].

    `fit` carries past rates forward: on their trend, on a blend of that with the standard one, at their
    recent level, or at their mean over `history_years`. With a `course`, life expectancy goes to a target
    along that curve, which is given the years and the last target, and not in a straight line. Its `remark`
    gives the `wording` and figures of a note for `data_quality`.
    """

    fit: Literal["trend", "blend", "level", "mean"] = "trend"
    course: Callable[[PastRates, Projection, Floats, float], Floats] | None = None
    remark: Callable[[PastRates, Projection], dict[str, Any] | None] | None = None


@dataclass(frozen=True, kw_only=True)
class MigrationBuilder(Builder):
    """A builder of migration, whose `build` gives streams by scope.

    Registered flows are averaged over `history_years`, or at most `most_years` if the study leaves that out.
    """

    build: Callable[[PastFlows, Projection], dict[str, Stream]]
    most_years: int | None = 5
    otherwise: str = "no_migration"  # what a place with no registered flows takes, as a term of the notes
    counts_as_rates: bool = False
    rounds_targets: bool = False
