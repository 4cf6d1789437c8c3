"""Brings a table to one count of each person: no blanks of substance, no totals beside their detail."""

import polars as pl

from popduck.inputs.readers import agegroups, coverage, totals
from popduck.inputs.readers.columns.places import WHOLE
from popduck.inputs.readers.findings import Findings, Row, firsts, option
from popduck.inputs.readers.labels.ages import age_label
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.totals.kinds import with_totals_unnamed
from popduck.inputs.tables import Table
from popduck.words.notes import Phrase


def settled(rows: pl.DataFrame, reading: Reading) -> pl.DataFrame:
    """One file's rows, checked, with unknown ages spread and totals set against their detail."""
    table, findings = reading.table, reading.findings
    _check_values(rows, table, findings)
    rows = _without_duplicates(_without_wholes(rows, table, findings), table, findings)
    if reading.is_stock and not (table.age or table.additive):
        return _without_blank_years(rows, table, table.figures[0].name, reading)
    if not rows.height or not (table.age or table.additive):
        return rows
    rows = coverage.with_last_age_open(rows, table, findings)
    if reading.options.sparse:
        rows = agegroups.with_zeros(rows, table)
    return _resolved(rows, reading, is_first=True)


def merged(rows: pl.DataFrame, reading: Reading) -> pl.DataFrame:
    """The rows of several settled files, in which one may repeat or total another's."""
    rows = _without_duplicates(rows, reading.table, reading.findings)
    return _resolved(rows, reading) if reading.table.age or reading.table.additive else rows


def _resolved(rows: pl.DataFrame, reading: Reading, is_first: bool = False) -> pl.DataFrame:
    """Each figure's rows without their totals. `is_first` is for rows that come straight from a file."""
    table, findings = reading.table, reading.findings
    parents = reading.known.whole_parent if reading.known else {}
    names = table.figure_names
    given = [name for name in names if rows[name].count()] or names[:1]
    parts = []
    for name in given:
        others = [other for other in given if other != name]
        is_blank = pl.all_horizontal(pl.lit(name == given[0]), *(pl.col(other).is_null() for other in others))
        part = rows.filter(pl.col(name).is_not_null() | is_blank) if others else rows
        part = part.with_columns(pl.lit(None, pl.Float64).alias(other) for other in others)
        if is_first:
            part = _without_blank_years(part, table, name, reading)
            part = agegroups.spread_unknown(agegroups.close_rest(part, table, name), table, name, findings)
        part = totals.with_hidden_cells(part, table, name, parents, findings)
        part = agegroups.without_subtotals(part, table, name, findings)
        parts.append(totals.without_totals(part, table, name, findings))
    rows = pl.concat(parts)
    if len(parts) > 1 and not table.one_of:
        figures = pl.col(names).drop_nulls().first()
        rest = pl.exclude(*table.keys, *names).first()
        rows = rows.group_by(table.keys, maintain_order=True).agg(figures, rest)
    for column in table.columns:
        if column.has_total and rows[column.name].count():
            rows = with_totals_unnamed(rows, column.name, names[0], reading)
    return rows.select(table.schema.names())


def cell_of(row: Row) -> list[object]:
    """The parts of a row's key."""
    age = age_label(row.get("age_from"), row.get("age_to"))
    places = ("territory_id", "origin_id", "destination_id", "from_id", "to_id", "school_id")
    parts = [*map(row.get, ("projection", "scenario", "measure", *places, "year", "sex"))]
    parts += [age and Phrase("aged", ages=age), row.get("subgroup"), row.get("scope")]
    return [part for part in parts if part]


def describe(row: Row) -> str:
    """A row's key in words."""
    return ", ".join(map(str, cell_of(row)))


def _without_duplicates(rows: pl.DataFrame, table: Table, findings: Findings) -> pl.DataFrame:
    """Refuse every row whose key an earlier one has."""
    if table.repeats or rows.select(table.keys).hash_rows().n_unique() == rows.height:
        return rows
    marked = rows.with_columns(pl.col("file", "place").first().over(table.keys).name.prefix("first_"))
    is_first = pl.struct(table.keys).is_first_distinct()

    def cause(row: Row) -> str:
        file = f"{row['first_file']}, " if row["first_file"] != row["file"] else ""
        sheets = {place.partition(", ")[0] for place in (row["place"], row["first_place"])}
        are_sheets = len(sheets) == 2 and row["place"].startswith("sheet ")
        cure = f"Choose a sheet with {option('sheet', 'NAME')}" if are_sheets else "Remove one"
        return f"duplicate of {file}{row['first_place']} ({describe(row)}). {cure}; they are never added up."

    findings.refuse_rows(marked.filter(~is_first), cause)
    return rows.filter(is_first)


def _check_values(rows: pl.DataFrame, table: Table, findings: Findings) -> None:
    for column in table.columns:
        if column.kind not in ("count", "rate", "probability"):
            continue
        name, value = column.name, pl.col(column.name)
        highest = table.rates.highest if table.rates else 1e6
        per = "If it is per thousand, give --per 1000."
        too_high = {
            "count": (value > 1e12, "is too large to be a count of people."),
            "probability": (value > 1, f"is over 1. {per}"),
            "rate": (value > highest, f"is too high for a rate per person. {per}"),
        }
        # Beside rates by age, the figure for all ages is their sum, and is left out later.
        is_by_age = table.age and table.age.required and column.kind != "count"
        own = rows.drop_nulls("age_from") if is_by_age else rows
        too_low = (value < 0) & (not column.is_signed), "is negative."
        for is_faulty, cause in (too_low, too_high[column.kind]):
            findings.refuse_rows(own.filter(is_faulty), f"{name} {{{name}:g}} {cause}")


def _without_wholes(rows: pl.DataFrame, table: Table, findings: Findings) -> pl.DataFrame:
    """Drop the rows that total the file's territories, and say if they do not."""
    is_whole = pl.any_horizontal(pl.lit(False), *(pl.col(name) == WHOLE for name in table.places))
    wholes = rows.filter(is_whole)
    if wholes.is_empty():
        return rows
    rows = rows.filter(~is_whole)
    findings.note("dropped-wholes")
    is_simple = table.places == ["territory_id"] and len(table.summable) == 1
    if is_simple and rows["territory_id"].str.len_chars().n_unique() == 1:
        name, keys = table.summable[0], [key for key in table.keys if key != "territory_id"]
        parts = rows.group_by(keys).agg(parts=pl.sum(name), cells=pl.len())
        sums = wholes.join(parts, on=keys, nulls_equal=True)
        faulty = sums.filter(totals.differ(pl.col(name), pl.col("parts"), pl.col("cells")))
        findings.note_rows(faulty.with_columns(territory_id=None, total=name), "total_disagrees-territories")
    return rows


def _without_blank_years(rows: pl.DataFrame, table: Table, name: str, reading: Reading) -> pl.DataFrame:
    """A year with no figure at all was not counted. Only a flow between two counted years is filled in."""
    if not rows[name].has_nulls() or "year" not in table.keys:
        return rows
    series = [key for key in totals.group_keys(table) if key != "year"]
    is_counted = pl.col(name).count().over(totals.group_keys(table)) > 0
    if "half" in table.schema:
        years = pl.col("year").filter(pl.col(name).is_not_null())
        is_between = pl.col("year").is_between(years.min().over(series), years.max().over(series))
        is_counted |= (is_between & (pl.col(name).count().over("year") > 0)).fill_null(False)
    if not table.summable:
        is_counted = pl.col(name).is_not_null()
    if table.other_ages == "follow":  # no rate is given where nobody is so old, and any after it is chance
        blanks = pl.col("age_from").filter(~is_counted & (pl.col("age_from") >= 90))
        is_counted &= (pl.col("age_from") < blanks.min().over(agegroups.series_keys(table))).fill_null(True)
    if table.rates and table.mothers and not reading.options.sparse:
        # A blank at a main age of childbearing is kept, to be refused: left out, it would count as zero.
        is_main = (pl.col("age_to") >= 18) & (pl.col("age_from") <= 40)
        is_counted |= is_main.fill_null(False) & (pl.col(name).count().over(agegroups.series_keys(table)) > 0)
    marked = rows.with_columns(is_counted=is_counted)
    blank = firsts(marked.filter(~pl.col("is_counted")), *totals.group_keys(table))
    years = pl.col("year").unique().sort()
    blank = blank.group_by(series, maintain_order=True).agg(pl.first("place"), years=years)
    reading.findings.note_rows(blank, "blank_cell-years", cell=cell_of)
    return marked.filter("is_counted").drop("is_counted")
