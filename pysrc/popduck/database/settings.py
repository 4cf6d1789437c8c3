"""A study's settings as tables, for the dbt models to read beside its data."""

import json
from importlib.metadata import version

import polars as pl

from popduck.inputs.bundle import Inputs
from popduck.inputs.scenarios import Scenarios
from popduck.inputs.shipped import PROJECT_DIR, VERSION
from popduck.inputs.tree import MOST_UNFORMED
from popduck.study import Study
from popduck.study.projections import Projection
from popduck.study.scenarios import COMPONENTS

FORMAT_VERSION = 1
"""Raised whenever a stored database would need a migration to be used by this release."""

_TEXT, _WHOLE, _YEARS = pl.String(), pl.Int32(), pl.List(pl.Int32)
_PROJECTION_COLUMNS: dict[str, pl.DataType] = {
    **dict.fromkeys(("method", "preset", "level", "control", "parent", "source", "parent_source"), _TEXT),
    **dict.fromkeys(
        ("step", "fertility", "mortality", "migration", "internal_migration", "share_trend"), _TEXT
    ),
    **dict.fromkeys(("base_year", "horizon", "history_years", "open_age"), _WHOLE),
    "excluded_years": _YEARS,
    "shock_years": _YEARS,
    "fertility_limits": pl.List(pl.Float64),
    "size_classes": pl.List(pl.Float64),
    "small_population": pl.Float64(),
    "subgroups": pl.Boolean(),
}
_PLANNED = {"projections", "scenarios", "hypotheses"}


def study_tables(study: Study, inputs: Inputs) -> dict[str, pl.DataFrame]:
    """Every table of the `input` source, by name."""
    return inputs.tables | {
        "notes": inputs.notes,
        "files": inputs.files,
        "study": _study(study),
        "projections": _projections(study, inputs),
        "scenarios": _scenarios(study, inputs),
        "stored_macros": pl.DataFrame(
            [(path.name, path.read_text("utf-8")) for path in sorted(PROJECT_DIR.glob("sql/database/*.sql"))],
            schema={"file": _TEXT, "statements": _TEXT},
            orient="row",
        ),
        "share_ratios": pl.DataFrame(
            [(name, *ratio) for name, spec in study.projections.items() for ratio in spec.ratios.items()],
            schema={"projection": _TEXT, "territory_id": _TEXT, "ratio": pl.Float64()},
            orient="row",
        ),
    }


def _study(study: Study) -> pl.DataFrame:
    versions = {"popduck": VERSION} | {
        package: version(package) for package in ("dbt-core", "dbt-duckdb", "duckdb", "polars", "numpy")
    }
    row = {
        "name": study.name,
        "file": study.path.name,
        "source": study.source,
        "foreign_subgroups": study.foreign_subgroups,
        "census_breaks": study.census_breaks,
        "most_unformed": MOST_UNFORMED,
        "format_version": FORMAT_VERSION,
        "versions": json.dumps(versions),
        "settings": study.model_dump_json(exclude=_PLANNED),
    }
    types = {"source": _TEXT, "foreign_subgroups": pl.List(_TEXT), "census_breaks": _YEARS}
    return pl.DataFrame([row], schema_overrides=types)


def _by_subgroup(spec: Projection, inputs: Inputs) -> bool:
    """By default, subgroups are projected if the base has them and some assumption tells them apart."""
    if spec.subgroups is not None or spec.method != "components":
        return bool(spec.subgroups)
    base = inputs.tables["population"].filter(~pl.col("is_margin"), year=spec.base_year)
    others = (table for name, table in inputs.tables.items() if name != "population" and "subgroup" in table)
    told_apart = (
        spec.babies
        or inputs.tables["assumed_transitions"].height
        or any(t["subgroup"].count() for t in others)
    )
    return bool(told_apart and base.height and not base["subgroup"].has_nulls())


def _projections(study: Study, inputs: Inputs) -> pl.DataFrame:
    rows = [
        {"projection": name, "settings": spec.model_dump_json()} | spec.model_dump(mode="json")
        for name, given in study.projections.items()
        for spec in [given.model_copy(update={"subgroups": _by_subgroup(given, inputs)})]
    ]
    schema = {"projection": _TEXT, **_PROJECTION_COLUMNS, "settings": _TEXT}
    return pl.DataFrame(rows, schema=schema).with_columns(is_kept=False)


def stored_projection(settings: str) -> Projection:
    """A projection from the `settings` column, which was validated before it was stored."""
    return Projection.model_construct(**json.loads(settings))


def _scenarios(study: Study, inputs: Inputs) -> pl.DataFrame:
    scenarios = Scenarios(study, inputs)
    rows = [
        (name, scenario, component, found.hypothesis, found.labels, json.dumps(found.settings))
        for name, spec in study.projections.items()
        for scenario in spec.scenarios
        for component in COMPONENTS
        for found in [scenarios.resolve(scenario, component)]
    ]
    keys = dict.fromkeys(("projection", "scenario", "component", "hypothesis"), _TEXT)
    return pl.DataFrame(rows, schema=keys | {"labels": pl.List(_TEXT), "settings": _TEXT}, orient="row")
