"""Loads the input tables of a study."""

import hashlib
from dataclasses import replace
from pathlib import Path

import polars as pl

from popduck.errors import refuse
from popduck.inputs import codes
from popduck.inputs.bundle import FILES, NOTES, Inputs
from popduck.inputs.finding import data_files, options_for, vocabulary_of
from popduck.inputs.readers import agegroups
from popduck.inputs.readers.files import read_file
from popduck.inputs.readers.findings import Findings
from popduck.inputs.readers.reading import Gazetteer, Reading
from popduck.inputs.readers.settling import describe, resolved, without_duplicates
from popduck.inputs.tables import TABLES, Table
from popduck.study import Study
from popduck.study.files import FileOptions


def load_inputs(study: Study) -> Inputs:
    """Read and check every data file. Raises PopduckError with all the problems found."""
    findings = Findings()
    paths = data_files(study, findings)
    tables: dict[str, pl.DataFrame] = {}
    known = None
    for name, table in TABLES.items():
        before = len(findings.problems)
        tables[name] = load_table(study, table, paths[name], known, findings)
        if name == "territories" and len(findings.problems) == before and tables[name].height:
            known = Gazetteer(tables[name])
        is_required = study.needs_population and name in ("territories", "population")
        if is_required and len(findings.problems) == before and tables[name].is_empty():
            cause = f"there are no {name} rows. Put a file at data/{name}.csv, or any files in data/{name}/."
            replace(findings, file=str(study.data_dir)).refuse(cause)
    if known:
        tables = codes.in_their_lifetimes(tables, findings)
    refuse(findings.problems)
    files = [
        (name, _label(path, study), hashlib.sha256(path.read_bytes()).hexdigest())
        for name, own in paths.items()
        for path in own
    ]
    notes = pl.DataFrame(list(dict.fromkeys(findings.notes)), schema=NOTES, orient="row")
    return Inputs(tables, notes, pl.DataFrame(files, schema=FILES, orient="row"))


def load_table(
    study: Study,
    table: Table,
    paths: list[Path],
    known: Gazetteer | None,
    findings: Findings,
) -> pl.DataFrame:
    """One table from the study's files."""
    files = [(path, _label(path, study), options_for(study, path)) for path in paths]
    base = Reading(table, FileOptions(), vocabulary_of(study), findings, known=known)
    return read_table(files, base)


def read_table(files: list[tuple[Path, str, FileOptions]], base: Reading) -> pl.DataFrame:
    """One table from files, each with its name in messages and its options: checked, merged and sorted."""
    table, findings = base.table, replace(base.findings, table=base.table.name)
    frames = []
    for path, label, options in files:
        reading = replace(
            base, options=options, findings=replace(findings, file=label), stem=path.name.split(".")[0]
        )
        frames.append(codes.only_known(read_file(path, reading), reading))
    rows = pl.concat([pl.DataFrame(schema=table.schema), *frames])
    if rows.is_empty():
        return rows
    if len(frames) > 1:
        findings = replace(findings, file=f"data/{table.name}")
        rows = without_duplicates(codes.without_repeated_parents(rows, table, base.known), table, findings)
        rows = resolved(rows, table, findings) if table.age or table.additive else rows
    else:
        findings = replace(findings, file=files[0][1])
    agegroups.refuse_gaps(rows, table, findings)
    _report_blanks(rows, table, findings)
    if table.name == "territories":
        rows = codes.checked_tree(rows, findings)
    return rows.sort(table.keys, maintain_order=True)


def _report_blanks(rows: pl.DataFrame, table: Table, findings: Findings) -> None:
    needed = [figure.name for figure in table.figures if figure.required] or list(table.one_of)
    if not needed:
        return
    blank = rows.filter(pl.all_horizontal(pl.col(needed).is_null()))
    if "half" in table.schema or table.name == "marriages":
        advice = "It takes the cell's last earlier figure, or 0 if there is none."
        findings.note_rows(
            blank, "filled", "blank_cell", lambda row: f"No figure for {describe(row)}. {advice}"
        )
    elif table.name == "population":
        advice = (
            "The year is left out for this territory, unless a projection starts from it, which is refused."
        )
        findings.note_rows(
            blank, "suspicious", "blank_cell", lambda row: f"No figure for {describe(row)}. {advice}"
        )
    else:
        findings.refuse_rows(blank, lambda row: f"there is no figure for {describe(row)}.")


def _label(path: Path, study: Study) -> str:
    return path.relative_to(study.path.parent).as_posix()
