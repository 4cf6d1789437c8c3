"""Adds to a study the rows that analysts insert in its database, in the schema `popduck_assumptions`."""

from collections.abc import Mapping
from dataclasses import replace

import polars as pl

from popduck.errors import refuse, suggest
from popduck.inputs import codes
from popduck.inputs.bundle import FILES, Inputs
from popduck.inputs.loading import load_table
from popduck.inputs.readers import agegroups
from popduck.inputs.readers.findings import Findings, as_rows, problems_in
from popduck.inputs.readers.reading import Gazetteer, Reading
from popduck.inputs.readers.settling import merged
from popduck.inputs.scenarios import Scenarios
from popduck.inputs.sources import Source
from popduck.inputs.tables import TABLES, Table
from popduck.study import Study
from popduck.study.files import FileOptions

SCHEMA = "popduck_assumptions"
INSERTABLE = {name: table for name, table in TABLES.items() if table.has("scenario") and not table.published}


def blank(table: Table) -> pl.DataFrame:
    """No rows, in the columns that users write."""
    return pl.DataFrame(schema={one.name: table.schema.get(one.name, pl.String) for one in table.columns})


def without_inserted(inputs: Inputs) -> Inputs:
    """The stored inputs, less the rows that an earlier build took from this database's own tables.

    Rows that came from another database stay, since they have become part of the study.
    """
    is_own = ~pl.col("file").str.starts_with(f"{SCHEMA}.").fill_null(False)
    tables = inputs.tables | {name: inputs.tables[name].filter(is_own) for name in INSERTABLE}
    return replace(
        inputs, tables=tables, notes=inputs.notes.filter(is_own), files=inputs.files.filter(is_own)
    )


def with_inserted(
    study: Study, inputs: Inputs, inserted: Mapping[str, pl.DataFrame], database: str = ""
) -> Inputs:
    """The inputs with these rows, which are read and checked as a file's are. Raises PopduckError.

    `database` names the file that the rows come from, if it is not the one being built.
    """
    if not inserted:
        return inputs
    findings, tables, files = Findings(), dict(inputs.tables), []
    known = Gazetteer(tables["territories"])
    for name, frame in inserted.items():
        own = replace(findings, table=name, file=f"{database}, {SCHEMA}.{name}".removeprefix(", "))
        if (table := INSERTABLE.get(name)) is None:
            own.refuse(f"is not a table of assumptions or plans. {suggest(name, INSERTABLE)}")
            continue
        needed = {column.name for column in table.columns if column.required}
        filled = frame.select(one for one in frame if one.count() or one.name in needed)
        source = Source(filled, own.file, FileOptions())
        rows = load_table(study, table, [source], known, findings, inputs.day)
        tables[name] = _merged(tables[name], rows, Reading(table, own, known=known))
        files.append((name, own.file, source.sha256()))
    checked = codes.in_their_lifetimes(tables, findings)
    refuse(findings.problems)
    return replace(
        inputs,
        tables=inputs.tables | {name: checked[name] for name in inserted},
        notes=pl.concat([inputs.notes, as_rows(one for one in findings.notes if SCHEMA in (one.file or ""))]),
        files=pl.concat([inputs.files, pl.DataFrame(files, FILES, orient="row")]),
    )


def _merged(own: pl.DataFrame, rows: pl.DataFrame, reading: Reading) -> pl.DataFrame:
    """The study's `own` rows with the inserted ones. It is a fault if one of its own would be dropped.

    Only the merged table is stored, so deleting the inserted rows later could not bring that row back.
    """
    if own.is_empty() or rows.is_empty():
        return pl.concat([own, rows])
    both = merged(pl.concat([own, rows]), reading)
    agegroups.refuse_gaps(both, reading.table, reading.findings)
    for row in own.join(both, own.columns, "anti", nulls_equal=True).head(1).to_dicts():
        reading.findings.refuse(
            "counts again what {file}, {place} has. Use a scenario of your own.".format(**row)
        )
    return both.sort(reading.table.keys, maintain_order=True)


def with_inserted_scenarios(study: Study, inputs: Inputs) -> Study:
    """The study, with each scenario that inserted rows name run by the projections that they concern.

    Those are the projections of a row's territory or of its parts, or failing that of an area above it.
    The projections that they control run the scenario too.
    Back-tests, which end by the latest base year, are left as they are.
    """
    last = max((spec.horizon for spec in study.projections.values()), default=0)
    is_late, columns = pl.col("year") >= last, ("scenario", "territory_id", "file", "place")
    rows = pl.concat(
        inputs.tables[name].select(*columns, is_late=is_late & (table.plans == "arrivals"))
        for name, table in INSERTABLE.items()
    )
    rows = rows.filter(pl.col("file").str.contains(f"{SCHEMA}.", literal=True)).drop_nulls("scenario")
    if rows.is_empty():
        return study
    specs, scenarios, tree = study.projections, Scenarios(study, inputs), inputs.tree
    latest = max((spec.base_year for spec in specs.values()), default=0)
    forecasts = [name for name, spec in specs.items() if spec.horizon > latest]
    used = scenarios.used_by({each for name in forecasts for each in specs[name].scenarios})
    for (scenario,), own in sorted(rows.filter(~pl.col("scenario").is_in(used)).group_by("scenario")):
        if listed := [each for each in used if each.casefold() == str(scenario).casefold()]:
            refuse(problems_in(own, "write the scenario {scenario!r} as {listed!r}.", 1, listed=listed[0]))
        if own["is_late"].all():
            cause = "has no effect: the last year with migration is {last}."
            refuse(problems_in(own, cause, 1, last=last - 1))
        places, members = set(own["territory_id"]), {name: tree.at(specs[name].level) for name in forecasts}
        changed = {name for name in forecasts if places & tree.above(members[name])}
        changed = changed or {name for name in forecasts if tree.above(places).intersection(members[name])}
        if not changed:
            refuse(problems_in(own, "no projection of the study has the territory {territory_id}.", most=1))
        study = study.with_scenario(str(scenario), changed, forecasts)
    return study
