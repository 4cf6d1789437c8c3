"""Loads the input tables of a study."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import polars as pl

from popduck.errors import refuse
from popduck.inputs import codes
from popduck.inputs.boundaries.reading import read_boundaries
from popduck.inputs.bundle import FILES, Inputs
from popduck.inputs.fetched import cite
from popduck.inputs.readers import agegroups, coverage
from popduck.inputs.readers.days import NEW_YEAR, Day, is_on, one_count_a_year, study_day
from popduck.inputs.readers.files import read_file
from popduck.inputs.readers.findings import Findings, as_rows, option
from popduck.inputs.readers.reading import Gazetteer, Reading
from popduck.inputs.readers.settling import cell_of, describe, merged
from popduck.inputs.readers.vocabulary import vocabulary_in
from popduck.inputs.sources import Given, Source, all_sources
from popduck.inputs.tables import TABLES, Table
from popduck.inputs.west import with_west
from popduck.study import Study


def load_inputs(study: Study, given: Given | None = None) -> Inputs:
    """Read and check every data file and query. Raises PopduckError with all the problems found.

    `given` maps an input table's name to a label for messages and a frame, which is read as the result of
    a query is. `[files]` gives it options under its label.
    """
    findings = Findings()
    sources = all_sources(study, given or {}, findings)
    # A query that failed has been refused already, and is not refused again for giving no rows.
    in_doubt = set(study.queries) if findings.problems else set()
    tables: dict[str, pl.DataFrame] = {}
    known, day = None, NEW_YEAR
    for name, table in TABLES.items():
        before = len(findings.problems)
        places = _with_zones(tables) if known and (table.published or table.in_zones) else known
        tables[name] = load_table(study, table, sources[name], places, findings, day)
        is_sound, is_tree = len(findings.problems) == before, table.has("parent_id")
        if table.base:
            tables[name], day = with_days(study, tables[name])
        if is_tree and is_sound and tables[name].height:
            known = Gazetteer(tables[name])
        is_required = (is_tree or table.base) and study.needs_population and name not in in_doubt
        if is_required and is_sound and tables[name].is_empty():
            _refuse_empty(study, name, sources[name], findings)
    if known:
        tables = codes.in_their_lifetimes(tables, findings)
    refuse(findings.problems)
    tables["model_life_tables"] = with_west(study, tables, findings)
    _note_days(tables["population"], day, replace(findings, table="population"))
    files = [(name, source.label, source.sha256()) for name, own in sources.items() for source in own]
    cite(study.path.parent, files, findings)
    notes = as_rows(dict.fromkeys(findings.notes))
    return Inputs(tables, notes, pl.DataFrame(files, schema=FILES, orient="row"), day)


def _with_zones(tables: dict[str, pl.DataFrame]) -> Gazetteer:
    """Others may publish their projections for the study's zones, and a school may serve one."""
    zones = tables["zones"].select("name", territory_id="zone_id", level="kind").unique("territory_id")
    return Gazetteer(pl.concat([tables["territories"], zones], how="diagonal"))


def with_days(study: Study, population: pl.DataFrame) -> tuple[pl.DataFrame, Day]:
    """The population with one count standing for each year, and the day on which the study counts."""
    # Estimates roll a count on another day to 1 January, so a study that has them keeps to that day.
    if study.estimates:
        return population.with_columns(counted_on=pl.lit(None, pl.Date)), NEW_YEAR
    rows = one_count_a_year(population)
    return rows, study_day(rows, max((spec.base_year for spec in study.projections.values()), default=None))


def _note_days(population: pl.DataFrame, day: Day, findings: Findings) -> None:
    standing = population.filter(pl.col("reference_date").is_null())
    dates = sorted(
        {when or date(year, 1, 1) for year, when in standing["year", "counted_on"].unique().rows()}
    )
    others = [when for when in dates if not is_on(when, day)]
    if others or day != NEW_YEAR:
        findings.note("other_days" if others else "day", file=standing["file"][0], day=day, dates=others)


def load_table(
    study: Study,
    table: Table,
    sources: list[Source],
    known: Gazetteer | None,
    findings: Findings,
    day: Day = NEW_YEAR,
) -> pl.DataFrame:
    """One table from the study's sources for it."""
    reading = Reading(table, findings, vocabulary=vocabulary_in(study.path.parent), known=known, day=day)
    rows = read_table(sources, reading)
    if not rows.is_empty():
        file = sources[0].label if len(sources) == 1 else f"data/{table.name}"
        sparse = {source.label for source in sources if source.options.sparse}
        coverage.check_ends(rows, table, sparse, replace(findings, table=table.name, file=file))
    return rows


def read_table(sources: list[Source], base: Reading) -> pl.DataFrame:
    """One table from files or frames, each with its label and options: checked, merged and sorted."""
    table, findings = base.table, replace(base.findings, table=base.table.name)
    frames, read = [], read_boundaries if table.has("geometry") else read_file
    for content, label, options in sources:
        stem = content.name.split(".")[0] if isinstance(content, Path) else table.name
        reading = replace(base, options=options, findings=replace(findings, file=label), stem=stem)
        frames.append(codes.only_known(read(content, reading), reading))
    rows = pl.concat([pl.DataFrame(schema=table.schema), *frames])
    if rows.is_empty():
        return rows
    if len(frames) > 1:
        findings = replace(findings, file=f"data/{table.name}")
        rows = codes.without_repeated_parents(rows, table, base.known)
        rows = merged(rows, replace(base, findings=findings))
    else:
        findings = replace(findings, file=sources[0].label)
    agegroups.refuse_gaps(rows, table, findings)
    _report_blanks(rows, table, findings)
    if table.has("parent_id"):
        rows = codes.checked_tree(rows, findings)
    return rows.sort(table.keys, maintain_order=True)


def _report_blanks(rows: pl.DataFrame, table: Table, findings: Findings) -> None:
    needed = [figure.name for figure in table.figures if figure.required] or list(table.one_of)
    if not needed or table.hides:
        return
    blank = rows.filter(pl.all_horizontal(pl.col(needed).is_null()))
    if table.filled:
        findings.note_rows(blank, "blank_cell-flow", cell=cell_of)
    elif table.base:
        findings.note_rows(blank, "blank_cell-stock", cell=cell_of)
    else:
        cure = f" If it is zero, give {option('sparse', '')}." * bool(table.rates and table.mothers)
        findings.refuse_rows(blank, lambda row: f"there is no figure for {describe(row)}.{cure}")


def _refuse_empty(study: Study, table: str, sources: list[Source], findings: Findings) -> None:
    if sources and not isinstance(sources[-1].content, Path):
        replace(findings, file=sources[-1].label).refuse(f"gives no {table} rows, and the study needs some.")
    else:
        cause = f"there are no {table} rows. Put a file at data/{table}.csv, or any files in data/{table}/."
        replace(findings, file=str(study.data_dir)).refuse(cause)
