"""Makes the rows of an input table from a sheet."""

from collections.abc import Iterable

import polars as pl

from popduck.inputs.readers.columns import figures, people, places, units, years
from popduck.inputs.readers.columns.measures import choose_measure
from popduck.inputs.readers.columns.texts import own_column
from popduck.inputs.readers.findings import UnreadableError, option
from popduck.inputs.readers.headings import column_of
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Sheet
from popduck.inputs.readers.splits import without_splits
from popduck.inputs.tables import Column

_PICKED = ("year", "territory", "sex", "source", "scenario", "projection", "subgroup", "scope")
_ALWAYS_USED = (
    "value",
    "flag",
    "ignore",
    "period",
    "reference_date",
    "month",
    "quarter",
    "day",
    "multiplier",
    "age_definition",
)


def tidy(sheet: Sheet, reading: Reading) -> pl.DataFrame:
    """The sheet in the table's schema, with its totals and unknown ages still in it."""
    table = reading.table
    sheet, measures = choose_measure(units.counts_only(sheet, reading), reading)
    frame = pl.DataFrame({"place": sheet.places}).with_columns(drop=False)
    used = {*_ALWAYS_USED, *(column.name for column in table.columns)}
    splits: list[Field] = []

    def add(part: pl.DataFrame) -> pl.DataFrame:
        return frame.with_columns(part.drop("drop", strict=False)).with_columns(
            drop=frame["drop"] | part.get_column("drop", default=False)
        )

    if "year" in table.schema:
        frame = add(years.periods(sheet, reading).with_columns(drop=pl.col("year").is_null()))
    frame = add(people.sexes(sheet, reading))
    frame = (
        add(people.ages(sheet, frame.get_column("year", default=frame["drop"].cast(pl.Int32)), reading))
        if table.age or "age" not in table.schema
        else frame
    )
    subgroup, splits = people.subgroups(sheet, reading)
    used |= {"sex", "age", "cohort_age", "birth_year", "group"}
    for column in table.columns:
        if column.kind == "territory":
            ids = places.territory_ids(sheet, column.name, reading)
            frame = add(pl.DataFrame({column.name: ids, "drop": ids.is_null()}))
            used |= places.roles_of(sheet, column.name)
        elif column.name == "subgroup" and subgroup is not None:
            frame = add(pl.DataFrame({"subgroup": subgroup, "drop": subgroup.eq_missing("")}))
        elif column.name == "measure" and measures is not None:
            frame = frame.with_columns(measure=measures)
        elif column.name == "half" and not sheet.having("half"):
            continue
        elif column.kind not in ("year", "date", "sex", "age") and column not in table.figures:
            frame = frame.with_columns(own_column(sheet, column, reading).alias(column.name))
    frame = frame.with_columns(_figures(sheet, measures, reading))
    splits += [one for one in sheet.fields if one.role not in used]
    if measures is not None and len(table.figures) > 1 and not table.one_of:
        frame = frame.with_columns(figure=measures)
        splits = [one for one in splits if one.role != "measure"]
    if "measure" in table.schema:
        splits = [one for one in splits if one.role != "measure"]

    frame = without_splits(_picked(frame, sheet, reading), splits, reading)
    _check_required(frame, reading)
    absent = {name: kind for name, kind in table.schema.items() if name not in frame.columns}
    frame = frame.with_columns(
        pl.lit(False if kind == pl.Boolean else None, kind).alias(name) for name, kind in absent.items()
    )
    return (
        frame.with_columns(file=pl.lit(reading.findings.file)).select(table.schema.names()).cast(table.schema)
    )


def _figures(sheet: Sheet, measures: pl.Series | None, reading: Reading) -> Iterable[pl.Series]:
    table = reading.table
    named = [
        (column, one)
        for column in table.figures
        for one in sheet.having(column.name)[:1]
        if column_of(one.heading, reading)
    ]
    if not named and table.figures:
        if not sheet.having("value"):
            name = table.figures[0].name
            raise UnreadableError(
                f"has no column {name}. Name one with {option('columns', 'HEADING=' + name)}."
            )
        named = [(column, sheet.having("value")[0]) for column in _columns_for(measures, reading)]
    for column, one in named:
        values = units.in_persons(sheet, one, figures.numbers(sheet, one, column, reading), column, reading)
        if measures is not None and len(named) > 1 and one.role == "value":
            values = pl.select(pl.when(measures == column.name).then(values)).to_series()
        yield values.alias(column.name)


def _columns_for(measures: pl.Series | None, reading: Reading) -> list[Column]:
    """The columns that a sheet's one field of values fills."""
    found = set() if measures is None else set(measures.unique())
    columns = [column for column in reading.table.figures if column.name in found]
    if not columns and len(reading.table.figures) > 1 and not reading.table.one_of:
        names = ", ".join(column.name for column in reading.table.figures)
        raise UnreadableError(f"does not say what its figures are. Call their column one of {names}.")
    return columns or reading.table.figures[:1]


def _picked(frame: pl.DataFrame, sheet: Sheet, reading: Reading) -> pl.DataFrame:
    """Apply the options that give a column its value, or pick the rows that have it."""
    for name in _PICKED:
        column, wanted = name + "_id" * (name == "territory"), getattr(reading.options, name)
        if wanted is None or column not in frame.columns:
            continue
        if not frame[column].count() and not (name == "sex" and any(one.named for one in sheet.having(name))):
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
        reading.findings.refuse_rows(
            frame.filter(pl.sum_horizontal(pl.col(given).is_not_null()) > 1),
            lambda _: (
                f"fill only one of {', '.join(given)}, or leave a column "
                f"out with {option('drop', 'HEADING')}."
            ),
        )
