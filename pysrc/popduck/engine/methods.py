"""The values of a projection's `method`, each declared once with the keys that it honours."""

from dataclasses import dataclass
from functools import partial
from typing import Literal

from popduck.demography import smallarea
from popduck.demography.smallarea.simple import constant_share, damped_share
from popduck.study.projections import Projection

EVERY_METHODS_KEYS = (
    "method",
    "level",
    "base_year",
    "horizon",
    "scenarios",
    "scenario_set",
    "control",
    "exact_control",
    "source",
    "excluded_years",
    "small_population",
)
_STEP_KEYS = (
    "step",
    "migrants_exposed",
    "birth_basis",
    "open_age",
    "male_share_at_birth",
    "keep_rates",
    "trajectories",
    "seed",
    "find_special_populations",
)
_SHARING_KEYS = (*_STEP_KEYS, "area_method", "local_persistence")


@dataclass(frozen=True)
class Method:
    """`projects` says what it carries forward: cohorts by their rates, shares of a parent, or past stocks.

    Another method's `own_keys` are refused; any other key that it does not honour gets a warning. A
    method that `steers` gives only totals, which a projection by components is made to meet.
    """

    projects: Literal["cohorts", "shares", "stocks"]
    keys: tuple[str, ...]
    own_keys: tuple[str, ...] = ()
    steers: bool = False


METHODS = {
    "components": Method(
        "cohorts",
        (*_STEP_KEYS, "history_years", "local_persistence"),
        (
            "preset",
            "fertility",
            "mortality",
            "migration",
            "migration_reverts",
            "internal_migration",
            "subgroups",
            "babies",
            "shock_years",
            "use_latest_events",
            "housing_led",
            "housing_weight",
        ),
    ),
    "shares": Method("shares", ("parent", "history_years"), ("parent_source", "ratios", "share_trend")),
    **dict.fromkeys(smallarea.METHODS, Method("stocks", _SHARING_KEYS)),
    "auto": Method("stocks", _SHARING_KEYS, steers=True),
    # These carry on each territory's own total, and need no area's.
    **dict.fromkeys(("trend", "geometric", "logistic"), Method("stocks", _STEP_KEYS)),
}


def stand_in(spec: Projection) -> tuple[str, smallarea.Method]:
    """The method whose past errors give a projection its ranges: its own, or a quicker one like it."""
    if spec.method in smallarea.METHODS:
        return spec.method, smallarea.METHODS[spec.method]
    if METHODS[spec.method].projects == "cohorts":
        return "damped_share", damped_share
    if spec.share_trend == "ratio":
        return "undamped_share", partial(damped_share, damping=1.0)
    return "constant_share", constant_share
