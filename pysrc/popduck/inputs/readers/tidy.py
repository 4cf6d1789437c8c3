"""Makes the rows of an input table from a sheet."""

from functools import reduce
from operator import or_

import polars as pl

from popduck.inputs.readers.columns import figures, people, places, units, years
from popduck.inputs.readers.columns.measures import choose_measure
from popduck.inputs.readers.columns.texts import own_column
from popduck.inputs.readers.findings import UnreadableError, option
from popduck.inputs.readers.headings import column_of
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Sheet
from popduck.inputs.readers.splits import note_unused, without_splits

_PICKED = ("year", "territory", "sex", "source", "scenario", "projection", "subgroup", "scope")


def tidy(sheet: Sheet, reading: Reading) -> pl.DataFrame:
    """The sheet in the table's schema, with its totals and unknown ages still in it."""
    table = reading.table
    sheet, measures = choose_measure(units.counts_only(sheet, reading), reading)
    parts, used = [], {"group", *(column.name for column in table.columns)}
    year = sheet.constant(None, pl.Int32)
    if "year" in table.schema:
        parts.append(years.periods_of(sheet, reading).with_columns(drop=pl.col("year").is_null()))
        year, used = parts[-1]["year"], used | {"period", "reference_date", "month", "quarter", "day"}
    if table.figures or "sex" in table.schema:
        parts.append(people.sexes(sheet, reading))
        used |= {"sex", "value", "multiplier"}
    if table.age or (table.figures and "age" not in table.schema):
        parts.append(people.ages(sheet, year, reading))
        used |= {"age", "cohort_age", "birth_year", "age_definition"}
    subgroup, splits = people.subgroups(sheet, reading)
    columns = {"place": sheet.places}
    for column in table.columns:
        if column.kind == "territory":
            ids = places.territory_ids(sheet, column.name, reading)
            parts.append(pl.DataFrame({column.name: ids, "drop": ids.is_null()}))
            used |= places.roles_of(sheet, column.name)
        elif column.name == "subgroup" and subgroup is not None:
            parts.append(pl.DataFrame({"subgroup": subgroup, "drop": subgroup.eq_missing("")}))
        elif column.name == "measure" and measures is not None:
            columns["measure"] = measures
        elif column.name == "half" and not sheet.having("half"):
            continue
        elif column.kind not in ("year", "date", "sex", "age") and column not in table.figures:
            columns[column.name] = own_column(sheet, column, reading)
            if column.key and column.required:  # rows whose keys were refused are not also duplicates
                parts.append(pl.DataFrame({"drop": columns[column.name].is_null()}))
    columns |= _figures(sheet, measures, reading)
    if measures is not None and len(table.figures) > 1 and not table.one_of:
        columns["figure"], used = measures, used | {"measure"}
    drop = reduce(or_, (part["drop"] for part in parts), sheet.constant(False, pl.Boolean))
    frame = pl.DataFrame({one.name: one for part in parts for one in part} | columns | {"drop": drop})

    for one in sheet.fields:
        if one.role in ("flag", "ignore"):
            note_unused(one, reading)
        elif one.role not in used:
            splits.append(one)
    frame = without_splits(_picked(frame, sheet, reading), splits, reading)
    _check_required(frame, reading)
    absent = {name: kind for name, kind in table.schema.items() if name not in frame.columns}
    blanks = {name: pl.lit(False if kind == pl.Boolean else None, kind) for name, kind in absent.items()}
    frame = frame.with_columns(**blanks | {"file": pl.lit(reading.findings.file)})
    return frame.select(table.schema.names()).cast(table.schema)


def _figures(sheet: Sheet, measures: pl.Series | None, reading: Reading) -> dict[str, pl.Series]:
    """The figures under their own names, or else those that the sheet's one field of values fills."""
    table, found = reading.table, {}
    named = {c: one for c in table.figures for one in sheet.having(c.name) if column_of(one.heading, reading)}
    if not named and table.figures:
        filled = [column for column in table.figures if measures is not None and column.name in measures]
        if not sheet.having("value") or (not filled and len(table.figures) > 1 and not table.one_of):
            names = table.figure_names
            raise UnreadableError(f"has no column {' or '.join(names)}.", columns=f"HEADING={names[0]}")
        named = dict.fromkeys(filled or table.figures[:1], sheet.having("value")[0])
    for one in sheet.having("value"):
        if one not in named.values():
            note_unused(one, reading)
    for column, one in named.items():
        values = units.in_persons(sheet, one, figures.numbers(sheet, one, column, reading), column, reading)
        if measures is not None and len(named) > 1 and one.role == "value":
            values = values.set(measures.ne_missing(column.name), None)
        found[column.name] = values
    return found


def _picked(frame: pl.DataFrame, sheet: Sheet, reading: Reading) -> pl.DataFrame:
    """Apply the options that give a column its value, or pick the rows that have it."""
    for name in _PICKED:
        column, wanted = name + "_id" * (name == "territory"), getattr(reading.options, name)
        if wanted is None or (name, wanted) == ("sex", "both") or column not in frame.columns:
            continue
        if not frame[column].count() and not (name == "sex" and sheet.labels(name)):
            frame = frame.with_columns(pl.lit(wanted).alias(column))
        elif name != "year" or sheet.having("period"):
            if not (frame[column] == wanted).any():
                raise UnreadableError(f"has no rows whose {name} is {wanted!r}.")
            frame = frame.with_columns(drop=pl.col("drop") | pl.col(column).ne_missing(wanted))
    return frame


def _check_required(frame: pl.DataFrame, reading: Reading) -> None:
    for column in reading.table.columns:
        name = "age_from" if column.kind == "age" else column.name
        if column.required and column.kind in ("sex", "age") and frame.height and not frame[name].count():
            raise UnreadableError(f"gives no {column.name}, which {reading.table.name} needs.")
    if len(given := [name for name in reading.table.one_of if name in frame.columns]) > 1:
        cause = f"fill only one of {', '.join(given)}, or leave a column out with {option('drop', 'NAME')}."
        reading.findings.refuse_rows(frame.filter(pl.sum_horizontal(pl.col(given).is_not_null()) > 1), cause)
