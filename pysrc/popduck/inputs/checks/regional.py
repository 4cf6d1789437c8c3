"""Whether the data can give the estimates, the typology, the present population and derived projections."""

from collections.abc import Iterator
from datetime import date
from graphlib import CycleError, TopologicalSorter

import polars as pl

from popduck.errors import Fault, some, suggest
from popduck.inputs.bundle import Inputs
from popduck.inputs.readers.findings import firsts, problems_in
from popduck.study import Study
from popduck.study.projections import OBSERVED
from popduck.study.regional import DAY_COUNTS, Estimate, first_january

_SHARES_OF_PEOPLE = ("pupils", "labour_force", "households")
_HIGHEST_SHARE = 2
"""Gross enrolment can pass 1. A rate above this was written in percent or per thousand."""

Refusal = tuple[str, str]
"""A key of the study file, and what is wrong with it."""


def check(study: Study, inputs: Inputs) -> Iterator[Fault]:
    """Every problem of the regional sections and their tables."""
    faults = [*_control_cycle(study), *_typology(study, inputs), *_whole_persons(study)]
    for name, spec in study.estimates.items():
        found = list(_names(name, spec, study, inputs)) or [*_censuses(spec, inputs), *_flows(spec, inputs)]
        faults += [(f"estimates.{name}.{key}".rstrip("."), cause) for key, cause in found]
    yield from (study.problem(key, cause) for key, cause in faults)
    yield from _links(study, inputs.tables["linked_population"])
    yield from _rates(inputs.tables["derived_rates"])


def _values(inputs: Inputs, table: str, column: str) -> set[str]:
    return set(inputs.tables[table][column].drop_nulls().unique())


def _unknown(key: str, word: str | None, what: str, valid: set[str]) -> Iterator[Refusal]:
    if word is not None and word not in valid:
        yield key, f"there is no {what} {word!r}. {suggest(word, valid)}"


def _names(name: str, spec: Estimate, study: Study, inputs: Inputs) -> Iterator[Refusal]:
    levels, sources = _values(inputs, "territories", "level"), _values(inputs, "population", "source")
    published = _values(inputs, "published_population", "projection")
    if name in {"", OBSERVED, *sources, *published, *study.projections}:
        yield "", f"{name!r} is already the name of a source or a series. Give the estimate another."
    yield from _unknown("level", spec.level, "level", levels)
    yield from _unknown("control_level", spec.control_level, "level", levels)
    yield from _unknown("source", spec.source or None, "population source", sources)
    yield from _unknown("control_source", spec.control_source or None, "population source", sources)
    controls = {OBSERVED, *published, *study.estimates}
    yield from _unknown("control", spec.control, "estimate or published series", controls)
    if spec.control in published:
        scenarios = set(inputs.published(spec.control)["scenario"])
        if len(scenarios) > 1 and "medium" not in scenarios:
            yield "control", f"{spec.control!r} has several scenarios, and none of them is 'medium'."


def _control_cycle(study: Study) -> Iterator[Refusal]:
    try:
        TopologicalSorter({name: [spec.control] for name, spec in study.estimates.items()}).prepare()
    except CycleError as error:
        circle = error.args[1]
        yield f"estimates.{circle[0]}.control", f"controls go round in a circle: {' to '.join(circle)}."


def _counted_days(inputs: Inputs, level: str, source: str | None) -> set[date]:
    """The days on which some territory of `level`, or within one, was counted."""
    tree = inputs.tree
    within = [key for key in tree.level if level in map(tree.level.get, tree.upward(key))]
    rows = inputs.tables["population"].filter(pl.col("territory_id").is_in(within))
    if source is not None:
        rows = rows.filter(pl.col("source").fill_null("") == source)
    return set(rows.select(pl.coalesce("reference_date", pl.date("year", 1, 1)).unique()).to_series())


def _censuses(spec: Estimate, inputs: Inputs) -> Iterator[Refusal]:
    days = _counted_days(inputs, spec.level, spec.source)
    of = f"any {spec.level}" + (f" from source {spec.source!r}" if spec.source else "")
    has = f"It has {some(sorted(days), 12)}." if days else "It has none on any day."
    for day in spec.censuses or []:
        if day not in days:
            yield "censuses", f"population has no count of {of} on {day}. {has}"
    if spec.base_year not in map(first_january, days):
        when = f"1 January {spec.base_year} or in the year before"
        yield "base_year", f"population has no count of {of} on {when}. {has}"


def _flows(spec: Estimate, inputs: Inputs) -> Iterator[Refusal]:
    rolled = {day.year for day in spec.censuses or [] if day.year < first_january(day)}
    years = {*range(spec.base_year, spec.last_year), *rolled}
    migration = ("immigration", "emigration") if spec.migration == "registered" else ()
    for table in ("births", "deaths", *migration):
        given = set(inputs.tables[table]["year"].unique())
        if table in migration:
            given |= set(inputs.tables["moves"]["year"].unique())
        if lacking := sorted(years - given):
            cure = "Add them, or change base_year or last_year" + ', or set migration = "none"' * (
                table in migration
            )
            yield "", f"{table} has no rows for {some(lacking, 12)}. {cure}."


def _typology(study: Study, inputs: Inputs) -> Iterator[Refusal]:
    """Only what the study asks for is refused. By default a short series just leaves everyone out."""
    spec = study.typology
    levels = _values(inputs, "territories", "level") | _values(inputs, "zones", "kind")
    sources = _values(inputs, "population", "source") | set(study.estimates)
    faults = [
        *_unknown("typology.level", spec.level, "level", levels),
        *_unknown("typology.source", spec.source or None, "population source", sources),
    ]
    yield from faults
    if faults or not spec.model_fields_set:
        return
    rows = inputs.tables["population"].filter(pl.col("reference_date").is_null())
    if spec.source is not None:
        rows = rows.filter(pl.col("source").fill_null("") == spec.source)
    years = set(rows["year"].unique())
    if estimate := study.estimates.get(spec.source or study.source or ""):
        years |= set(range(estimate.base_year, estimate.last_year + 1))
    last = spec.last_year or max(years, default=0)
    step = 1 if spec.mean == "arithmetic" else spec.period_years
    if lacking := sorted(set(range(last - 2 * spec.period_years, last + 1, step)) - years):
        yield "typology", f"population has no figures for 1 January {some(lacking, 12)}."


def _whole_persons(study: Study) -> Iterator[Refusal]:
    spec = study.whole_persons
    spans = {name: range(each.base_year, each.last_year + 1) for name, each in study.estimates.items()}
    spans |= {name: each.years for name, each in study.projections.items()}
    for name in spec.by_age:
        yield from _unknown("whole_persons.by_age", name, "projection or estimate", set(spans))
        if name in study.projections and study.projections[name].method == "shares":
            yield "whole_persons.by_age", f"{name!r} projects totals only, which rounded_totals has already."
    covered = {year for name in spec.by_age for year in spans.get(name, ())}
    if stray := sorted(set(spec.years or []) - covered):
        yield "whole_persons.years", f"nothing listed in by_age has figures for {some(stray)}."


def _links(study: Study, rows: pl.DataFrame) -> Iterator[Fault]:
    days, link = pl.col("days_present"), pl.col("link")
    known = [*DAY_COUNTS, *study.present_population.days_present]
    causes = {
        "no days_present for {link}. Fill in that column, or set it in [present_population.days_present].": (
            days.is_null() & ~link.is_in(known)
        ),
        "days_present is {days_present:g}, and a year has 365.": days > 366,
        "{link} are counted in days already: leave days_present empty.": link.is_in(DAY_COUNTS) & (days != 1),
    }
    for cause, condition in causes.items():
        yield from problems_in(firsts(rows.filter(condition), "file", "link"), cause)


def _rates(rows: pl.DataFrame) -> Iterator[Fault]:
    too_high = pl.col("measure").is_in(_SHARES_OF_PEOPLE) & (pl.col("rate") > _HIGHEST_SHARE)
    cause = "a rate of {rate:g} {measure} per person. Write 0.85 for 85%."
    yield from problems_in(firsts(rows.filter(too_high), "file", "measure"), cause)
    schedule = ("measure", "territory_id", "scenario", "year")
    last = pl.when(pl.col("age_to").is_null()).then(999).otherwise("age_to")
    overlap = pl.col("age_from").fill_null(0) <= last.cum_max().shift().over(*schedule, "sex")
    overlapping = firsts(rows.sort("age_from").filter(overlap), "file", "measure")
    yield from problems_in(overlapping, "its ages overlap another rate of {measure}.")
