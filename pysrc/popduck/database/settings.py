"""Derives a study's settings as tables, for the dbt models to read beside its data."""

import json
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from typing import Any

import polars as pl

from popduck.demography.arrays import MALE_SHARE, OLDEST_AGE
from popduck.demography.fertility import END_AGE, FIRST_AGE
from popduck.demography.fertility_trend import FERTILITY_YEARS
from popduck.demography.reversion import TREND_YEARS
from popduck.engine.builders import MIGRATION, builders_of
from popduck.engine.methods import METHODS
from popduck.inputs import plans
from popduck.inputs.boundaries.merging import with_merged
from popduck.inputs.bundle import Inputs
from popduck.inputs.checks import keys
from popduck.inputs.checks.plans import warnings as plan_warnings
from popduck.inputs.countries import country_code
from popduck.inputs.projections import control_areas, has_subgroups, paired, parent_scenarios, pyramid_years
from popduck.inputs.readers.days import Day, share_of_year
from popduck.inputs.readers.findings import as_rows
from popduck.inputs.scenarios import Scenarios
from popduck.inputs.shipped import DEMO_STUDY, PROJECT_DIR
from popduck.study import Study
from popduck.study.projections import Projection
from popduck.study.scenarios import COMPONENTS, TARGETS, KeptWhatIf
from popduck.version import VERSION

FORMAT_VERSION = 1
"""Raised whenever a stored database would need a migration to be used by this release."""

PER_PROJECTION = (
    "projections",
    "builders",
    "scenarios",
    "hypotheses",
    "share_ratios",
    "control_areas",
    "pyramid_years",
    "heirs",
    "past_parts",
    "plan_sources",
    "what_ifs",
    "ignored_keys",
)
"""The tables that change with a study's projections and scenarios. The others depend on neither."""

_TEXT, _WHOLE, _REAL, _FLAG = pl.String(), pl.Int32(), pl.Float64(), pl.Boolean()
_PROJECTION_COLUMNS: dict[str, pl.DataType] = {
    **dict.fromkeys(("projection", "method", "projects", "preset", "level", "control", "parent"), _TEXT),
    **dict.fromkeys(("source", "parent_source", "birth_basis", "internal_migration", "share_trend"), _TEXT),
    **dict.fromkeys(
        (
            "base_year",
            "horizon",
            "history_years",
            "migration_years",
            "trend_years",
            "past_years",
            "open_age",
            "trajectories",
        ),
        _WHOLE,
    ),
    **dict.fromkeys(("excluded_years", "shock_years"), pl.List(_WHOLE)),
    **dict.fromkeys(("fertility_limits", "size_classes"), pl.List(_REAL)),
    **dict.fromkeys(("small_population", "male_share_at_birth"), _REAL),
    **dict.fromkeys(("subgroups", "migration_reverts", "housing_led", "use_latest_events", "is_kept"), _FLAG),
    **dict.fromkeys(("scheduler", "settings"), _TEXT),
}
_BUILDER_COLUMNS: dict[str, pl.DataType] = {
    **dict.fromkeys(("projection", "component", "name", "calibrates", "fit", "otherwise"), _TEXT),
    **dict.fromkeys(("from_parent", "takes_area_rates", "infers_rates", "is_flat"), _FLAG),
}


def settings_tables(study: Study, inputs: Inputs) -> dict[str, pl.DataFrame]:
    """The tables of the source `popduck_input` that are worked out from a checked study, by name."""
    specs, scenarios = study.projections.items(), _scenarios(study, inputs)
    scripts = sorted(PROJECT_DIR.glob("sql/database/*.sql"))
    # Nothing says where a zone's part of a territory lies, so such a zone has no shape.
    whole_zones = inputs.tables["zones"].filter((pl.col("share").fill_null(1) == 1).all().over("zone_id"))
    return {
        "shapes": with_merged(inputs.tables["boundaries"], inputs.tables["territories"], whole_zones),
        "measures": _table(((name, *own[:2]) for name, own in TARGETS.items()), "measure component flow"),
        "lifespans": inputs.tree.lifespans,
        "study": _study(study, inputs.day),
        "stored_macros": _table(
            ((path.name, path.read_text("utf-8")) for path in scripts), "file statements"
        ),
        "projections": _projections(study, inputs),
        "builders": pl.DataFrame(
            [
                {"projection": name, "component": component}
                | {key: value for key, value in vars(builder).items() if key in _BUILDER_COLUMNS}
                for name, spec in specs
                for component, builder in builders_of(spec).items()
            ],
            _BUILDER_COLUMNS,
        ),
        "scenarios": scenarios.drop("settings"),
        "hypotheses": scenarios.select("projection", "scenario", "component", "settings", is_kept=False),
        "share_ratios": _table(
            ((name, *ratio) for name, spec in specs for ratio in spec.ratios.items()),
            "projection territory_id",
            ratio=_REAL,
        ),
        "control_areas": _table(
            ((name, *pair) for name, spec in specs for pair in control_areas(study, inputs, spec).items()),
            "projection territory_id area_id",
        ),
        "heirs": _table(
            ((name, *pair) for name, spec in specs for pair in inputs.tree.heirs(spec.base_year).items()),
            "projection part_id territory_id",
        ),
        "past_parts": _table(
            ((name, *part) for name, spec in specs for part in inputs.tree.past_parts(spec.base_year)),
            "projection territory_id part_id",
            share=_REAL,
            since=_WHOLE,
            until=_WHOLE,
        ),
        "pyramid_years": _table(
            ((name, *pair) for name, spec in specs for pair in pyramid_years(study, inputs, spec).items()),
            "projection root_id",
            years=pl.List(_WHOLE),
        ),
        "plan_sources": _table(
            ((name, *source) for name, _ in specs for source in plans.sources(study, inputs, name)),
            "projection scenario input_table label given_for_id territory_id",
        ),
        "what_ifs": _what_ifs(study, inputs),
        "ignored_keys": as_rows([*keys.warnings(study, inputs), *plan_warnings(study, inputs)]),
    }


def _table(rows: Iterable[Sequence[Any]], texts: str, **others: pl.DataType) -> pl.DataFrame:
    return pl.DataFrame(list(rows), {**dict.fromkeys(texts.split(), _TEXT), **others}, orient="row")


def _scenarios(study: Study, inputs: Inputs) -> pl.DataFrame:
    """A row for each component of each scenario of each projection."""
    scenarios = Scenarios(study, inputs)
    rows = (
        (
            name,
            scenario,
            paired(scenario, offered, scenarios.local),
            component,
            found.hypothesis,
            json.dumps(found.settings),
            found.labels,
            bool(found.settings.get("zero")),
        )
        for name, spec in study.projections.items()
        for offered in [parent_scenarios(study, inputs, spec)]
        for scenario in spec.scenarios
        for component in COMPONENTS
        for found in [scenarios.resolve(scenario, component, spec.scenario_set)]
    )
    texts = "projection scenario parent_scenario component hypothesis settings"
    return _table(rows, texts, labels=pl.List(_TEXT), is_zero=_FLAG)


def _what_ifs(study: Study, inputs: Inputs) -> pl.DataFrame:
    """A row for each year in which a kept what-if applies to a scenario of a projection."""
    scenarios = Scenarios(study, inputs)
    figures = [key for key in KeptWhatIf.model_fields if key not in ("place", "from_year", "to_year")]
    rows = (
        (
            name,
            scenario,
            label,
            kept.place,
            year,
            kept.changes_rates,
            *(getattr(kept, key) for key in figures),
        )
        for label, kept in study.what_ifs.items()
        for name, spec in study.projections.items()
        if plans.can_keep(inputs, kept, spec)
        for scenario in spec.scenarios
        if label in (plans.labels(scenarios, scenario) or ())
        for year in kept.years(spec.base_year, spec.horizon)
    )
    types = {"year": _WHOLE, "changes_rates": _FLAG, **dict.fromkeys(figures, _REAL)}
    return _table(rows, "projection scenario name territory_id", **types)


def _study(study: Study, day: Day) -> pl.DataFrame:
    packages = ("dbt-core", "dbt-duckdb", "duckdb", "polars", "numpy")
    row = {
        "name": study.name,
        "file": study.path.name,
        "is_demo": study.path.resolve().parent == DEMO_STUDY,
        "source": study.source,
        "country": country_code(study.country) if study.country else None,
        "foreign_subgroups": study.foreign_subgroups,
        "census_breaks": study.census_breaks,
        "reference_day": "{:02}-{:02}".format(*day),
        "year_gone": share_of_year(day),
        "oldest_age": OLDEST_AGE,
        "first_fertile_age": FIRST_AGE,
        "last_fertile_age": END_AGE - 1,
        "male_share_at_birth": MALE_SHARE,
        "format_version": FORMAT_VERSION,
        "versions": json.dumps({"popduck": VERSION} | {package: version(package) for package in packages}),
        "settings": study.model_dump_json(
            exclude={"projections", "scenarios", "hypotheses", "what_ifs", "attach", "queries"}
        ),
    }
    types = {
        "source": _TEXT,
        "country": _WHOLE,
        "foreign_subgroups": pl.List(_TEXT),
        "census_breaks": pl.List(_WHOLE),
    }
    return pl.DataFrame([row], schema_overrides=types)


def _migration_years(spec: Projection) -> int:
    most = None if "history_years" in spec.stated else MIGRATION[spec.migration].most_years
    return min(spec.history_years, most or spec.history_years)


def _projections(study: Study, inputs: Inputs) -> pl.DataFrame:
    rows = [
        spec.model_dump(mode="json")
        | {
            "projection": name,
            "male_share_at_birth": next(iter(spec.male_shares), None),
            "projects": METHODS[spec.method].projects,
            "migration_years": _migration_years(spec),
            "trend_years": given.history_years if "history_years" in given.stated else TREND_YEARS,
            "past_years": max(given.history_years, FERTILITY_YEARS),
            "is_kept": False,
            "settings": spec.model_dump_json(),
        }
        for name, given in study.projections.items()
        for spec in [given.model_copy(update={"subgroups": has_subgroups(inputs, given)})]
    ]
    return pl.DataFrame(rows, _PROJECTION_COLUMNS)
