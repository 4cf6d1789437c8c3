"""Whether each projection has a whole base population."""

from collections.abc import Iterator

import polars as pl

from popduck.engine.methods import METHODS
from popduck.errors import Fault, some, suggest
from popduck.inputs.bundle import Inputs
from popduck.inputs.readers.findings import problems_in
from popduck.study import Study
from popduck.study.projections import Projection
from popduck.words import day_in_words

_MOST_LISTED = 20


def check(study: Study, inputs: Inputs) -> Iterator[Fault]:
    """Levels, sources and base cells."""
    if not study.projections:
        return
    tree = inputs.tree
    sources = {*tree.counted["source"].drop_nulls().unique(), *study.estimates}

    def unknown_source(place: str, source: str | None) -> list[Fault]:
        if source is None or source in sources:
            return []
        return [study.problem(place, f"the population has no source {source!r}. {suggest(source, sources)}")]

    yield from unknown_source("source", study.source)
    for name, spec in study.projections.items():
        place = f"projections.{name}"
        faults = unknown_source(f"{place}.source", spec.source)
        faults += unknown_source(f"{place}.parent_source", spec.parent_source)
        if not (members := tree.at(spec.level)):
            nearest = suggest(spec.level, set(tree.level.values()))
            faults.append(
                study.problem(f"{place}.level", f"no territory is of level {spec.level!r}. {nearest}")
            )
        elif stray := sorted(set(spec.ratios) - set(members)):
            faults.append(study.problem(f"{place}.ratios", f"{some(stray)}: not of level {spec.level!r}."))
        yield from faults
        is_estimated = (spec.source or study.source) in study.estimates
        if spec.trajectories and not is_estimated and tree.with_ages(spec.base_year).isdisjoint(members):
            cause = f"trajectories need the population of {spec.base_year} by age."
            yield study.problem(f"{place}.trajectories", cause)
        if estimate := study.estimates.get(spec.source or study.source or ""):
            if estimate.base_year <= spec.base_year <= estimate.last_year:
                continue
            if spec.source:
                span = f"from {estimate.base_year} to {estimate.last_year}"
                yield study.problem(f"{place}.base_year", f"the estimate {spec.source!r} runs only {span}.")
                continue
        if not faults:
            yield from _base(study, inputs, name, spec, members)


def _base(study: Study, inputs: Inputs, name: str, spec: Projection, members: list[str]) -> Iterator[Fault]:
    tree, day = inputs.tree, day_in_words(inputs.day)
    found, place = tree.coverage(members, spec.base_year, spec.source), f"projections.{name}.base_year"
    files = some(tree.stocks["file"].unique().sort(), 3)
    if not found.counted:
        years = set(tree.counted.filter(pl.col("territory_id").is_in(members))["year"])
        known = f"It has {some(sorted(years, reverse=True))}." if years else ""
        cause = f"{files} has no population of level {spec.level!r} on {day} {spec.base_year}. {known}"
        yield study.problem(place, cause.strip())
    elif found.missing:
        cause = (
            f"no population for {some(found.missing, _MOST_LISTED)} on {day} {spec.base_year}, the base of "
            f"projection {name!r}. Add the rows, or a row in territory_changes if it did not exist then."
        )
        yield Fault(files, f"year {spec.base_year}", cause)

    rows = tree.stocks.filter(year=spec.base_year).filter(pl.col("territory_id").is_in(found.counted))
    if (source := spec.source or study.source) and source in rows["source"]:
        rows = rows.filter(source=source)
    cause = "the population of {territory_id} is missing, and projection {name!r} starts from it."
    yield from problems_in(rows.filter(pl.col("population").is_null()), cause, _MOST_LISTED, name=name)
    yield from _detail(rows, name)

    detailed = tree.with_ages(spec.base_year)
    if METHODS[spec.method].projects == "cohorts" and (coarse := sorted(set(found.counted) - detailed)):
        cause = (
            f'method = "{spec.method}" needs the {spec.base_year} population by age, and {files} has none'
            f' for {some(coarse)}. With totals only, use method = "auto" or "shares".'
        )
        yield study.problem(f"projections.{name}", cause)


def _detail(rows: pl.DataFrame, name: str) -> list[Fault]:
    """Both sexes, and ages from 0 to an open group if the other territories have one."""
    who = pl.col("sex").fill_null("person")
    ranges = (
        rows.drop_nulls("age_from")
        .group_by("territory_id", "source", "sex")
        .agg(
            pl.min("age_from"),
            pl.max("age_to"),
            pl.first("file", "place"),
            is_open=pl.col("age_to").has_nulls(),
        )
        .with_columns(
            sexes=pl.len().over("territory_id", "source"),
            should_be_open=pl.col("is_open").mean().over("file") >= 0.5,
        )
        .with_columns(
            lacks=pl.when(pl.col("sexes") < 2, pl.col("sex").is_not_null())
            .then(pl.col("sex").replace({"male": "women", "female": "men"}))
            .when(pl.col("age_from") > 0)
            .then(pl.format("{}s under {}", who, "age_from"))
            .when(pl.col("should_be_open") & ~pl.col("is_open"))
            .then(pl.format("{}s over {}", who, "age_to"))
        )
    )
    lacking = ranges.drop_nulls("lacks").sort("territory_id", "sex")
    lacking = lacking.with_columns(place="near " + pl.col("place"))
    cause = "{territory_id} has no row for {lacks} in the base of projection {name!r}."
    return problems_in(lacking, f"{cause} Write 0 if there are none.", _MOST_LISTED, name=name)
