"""Every key of a projection, and every word that a key takes, changes the result."""

import json
from typing import Literal, get_args, get_origin

import polars as pl
import pytest

from docs.reference.generate import parts
from popduck.engine.builders import BUILDERS
from popduck.engine.methods import METHODS
from popduck.inputs.shipped import DEMO_STUDY
from popduck.study.projections import Projection
from studies import copy_study, rows

PLAIN = {"level": "municipality", "base_year": 2025, "horizon": 2030}
SAMPLES = {
    "level": ["municipality", "province"],
    "base_year": [2025, 2024],
    "horizon": [2030, 2031],
    "scenarios": [["medium"], ["low"]],
    "control": [None, "province"],
    "parent": ["province", "other_province"],
    "source": [None, "rolled"],
    "open_age": [None, 85],
    "male_share_at_birth": [None, 0.6],
    "local_persistence": [None, 0, 1],
    "history_years": [None, 3],
    "excluded_years": [None, [2023]],
    "housing_weight": [None, 1],
    "babies": [None, {"foreign": {"national": 1.0}}],
    "fertility_limits": [None, [1, 1]],
    "size_classes": [None, [50_000]],
    "life_expectancy_limit": [None, {"male": 84, "female": 89}],
    "model_family": [None, "west"],
    "shock_years": [None, [2024]],
    "parent_source": [None, "rolled"],
    "ratios": [None, {"01002": 0.9}],
    "trajectories": [None, 3],
    "seed": [None, 1],
    "small_population": [None, 50_000],
}
"""Values to try for the keys that declare none. None leaves the key out."""

_SHARES = {"method": "shares", "control": "province"}
NEEDS = {
    "method": {"control": "province"},
    "exact_control": {"control": "province"},
    "parent": {"preset": "idescat"},
    "migrants_exposed": {"step": "probability"},
    "area_method": {"method": "damped_share"},
    "housing_weight": {"housing_led": True},
    "babies": {"subgroups": True},
    "fertility_limits": {"preset": "idescat", "parent": "province"},
    "size_classes": {"migration": "ieex"},
    "life_expectancy_limit": {"mortality": "ine"},
    "model_family": {"mortality": "ine"},
    "parent_source": _SHARES,
    "ratios": _SHARES,
    "share_trend": _SHARES,
    "seed": {"trajectories": 3},
    "use_latest_events": {"base_year": 2024},
}
"""The other keys without which a key has no effect."""

TOTALS = "select scenario, territory_id, year, round(population, 4) from projected_totals"
SEEN_IN = {
    "exact_control": "select territory_id, year, round(lower_80, 4) from projection_intervals",
    "trajectories": "select count(*) from projected_trajectories",
    "seed": "select territory_id, year, trajectory, round(population, 4) from projected_trajectories",
    "small_population": "select kind, territory_id from data_quality",
    "keep_rates": "select count(*) from projected_rates",
}
"""Where to look for the effect of a key that leaves the totals as they are."""


def values(key):
    """Every word or flag that the key is declared to take, or else the samples."""
    annotation = Projection.model_fields[key].annotation
    words = [word for part in parts(annotation) if get_origin(part) is Literal for word in get_args(part)]
    flags = [False, True] if bool in parts(annotation) else []
    named = {"method": METHODS, **BUILDERS}.get(key, ())
    return SAMPLES.get(key) or [*words, *flags, *named]


def settings(key, value):
    parent = {"parent": "province"} if value == "idescat" and key != "scenario_set" else {}
    return PLAIN | NEEDS.get(key, {}) | parent | {key: value}


def toml(value):
    if isinstance(value, dict):
        return (
            "{ " + ", ".join(f'"{key}" = {toml(one)}' for key, one in value.items() if one is not None) + " }"
        )
    return json.dumps(value)


def name(key, value):
    """Trials with the same settings share a projection."""
    return f"p{TRIALS.index(settings(key, value))}"


TRIALS = [settings(key, value) for key in Projection.model_fields for value in values(key)]


def write(folder):
    province = PLAIN | {"level": "province", "subgroups": False}
    projections = {
        "province": province,
        "other_province": province | {"fertility": "ieex", "migration": "ine"},
    }
    projections |= {f"p{TRIALS.index(trial)}": trial for trial in TRIALS}
    estimate = {"level": "municipality", "base_year": 2015, "last_year": 2025, "migration": "none"}
    lines = [f"projections.{called} = {toml(keys)}" for called, keys in projections.items()]
    copy_study(DEMO_STUDY, folder, "\n".join([*lines, f"estimates.rolled = {toml(estimate)}"]))
    (folder / "data/assumed_transitions.csv").unlink()  # it needs subgroups, which the estimate lacks
    (folder / "data/dwellings.csv").write_text(
        "territory_id,year,dwellings\n01002,2025,9000\n01002,2030,15000\n"
    )
    people = pl.read_csv(folder / "data/population.csv", infer_schema=False)
    in_prison = (
        (pl.col("territory_id") == "01005")
        & (pl.col("sex") == "male")
        & pl.col("age").str.contains("^[23].(-|$)")
    )
    count = pl.col("population").cast(int)
    people.with_columns(population=pl.when(in_prison).then(5 * count).otherwise(count)).write_csv(
        folder / "data/population.csv"
    )
    return folder


@pytest.fixture(scope="module")
def database(built):
    return built("options", write)


@pytest.mark.parametrize("key", Projection.model_fields)
def test_no_two_values_of_a_key_give_the_same(database, key):
    assert len(values(key)) > 1, "give this key two values in SAMPLES"
    query = f"{SEEN_IN.get(key, TOTALS)} where projection = ? order by all"
    first = {}
    for value in values(key):
        result = repr(rows(database, query, name(key, value)))
        assert first.setdefault(result, value) == value
