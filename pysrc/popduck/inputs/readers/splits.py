"""Removes the breakdowns that a file has and its table has not: months, marital status, birthplaces."""

import polars as pl

from popduck.errors import some
from popduck.inputs.readers.findings import UnreadableError, option
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, shown, spellings

_ADDS_UP = ("part", "group")


def without_splits(frame: pl.DataFrame, fields: list[Field], reading: Reading) -> pl.DataFrame:
    """Take each breakdown's totals, or add its parts up, and leave out the rows marked `drop`."""
    table = reading.table
    fields = [one for one in fields if len(one.labels) > 1]
    frame = frame.with_columns(
        one.spread(one.labels, pl.String).alias(f"split {n}") for n, one in enumerate(fields)
    )
    frame = frame.filter(~pl.col("drop")).drop("drop")
    if not table.figures:
        return frame
    own = [name for name in (*table.keys, "figure") if name in frame.columns]
    extra = [name for name in ("sex", "age_from", "age_to") if name in frame.columns and name not in own]
    for name in ("sex", "age_from"):
        if name in extra and frame[name].count():
            frame = _totals_over(frame, name, own, reading)
    keys = own + [name for name in ("month", "months") if name in frame.columns]
    # Fields that only describe a row go first, so that they do not hide the ones that split it.
    order = sorted(range(len(fields)), key=lambda n: -len(fields[n].labels))
    waiting = [f"split {n}" for n in order]
    for n in order:
        one, name = fields[n], waiting.pop(0)
        others = keys + waiting + [f for f in extra if frame[f].count()]
        if frame.select(pl.struct(*others).n_unique() < pl.struct(*others, name).n_unique()).item():
            frame = _resolve(frame, one, name, others, reading)
        elif one.heading and one.role == "other":
            reading.findings.note("column_ignored", f"The column {shown(one.heading)} is not used.")
    if any(frame[name].count() for name in extra):
        frame = _summed(frame, keys, reading)
    if "months" in frame.columns and frame["months"].count():
        frame = _whole_years(frame, own, reading)
    if "figure" in frame.columns:
        own.remove("figure")
        reading.findings.refuse_rows(
            frame.filter(~pl.struct(*own, "figure").is_first_distinct()), lambda _: "duplicate row."
        )
        frame = _summed(frame, own, reading, pl.col(table.summable).drop_nulls().first())
    return frame


def _totals_over(frame: pl.DataFrame, name: str, keys: list[str], reading: Reading) -> pl.DataFrame:
    """For a sex or age that the table has no column for: the totals, where the file has any."""
    if not reading.table.summable and frame[name].null_count() == 0:
        raise UnreadableError(f"is by {name.removesuffix('_from')}, and {reading.table.name} is not.")
    return frame.filter(pl.col(name).is_null() | ~pl.col(name).has_nulls().over(keys))


def _resolve(frame: pl.DataFrame, one: Field, name: str, keys: list[str], reading: Reading) -> pl.DataFrame:
    vocabulary, heading = reading.vocabulary, spellings(one.heading)[0]
    what = repr(heading) if heading else "a breakdown with no heading"
    labels = frame[name].unique(maintain_order=True).to_list()
    totals = [
        label
        for label in labels
        if label is None
        or any(map(vocabulary.is_total, spellings(label)))
        or (one.role == "across" and vocabulary.meaning("columns", label) == "value")
        or (one.role == "unit" and not vocabulary.mentions("units", spellings(label)[0], 2))
    ]
    if totals and (len(totals) == 1 or (len(totals) == 2 and None in totals)):
        rest = [shown(label) for label in labels if label not in totals]
        reading.findings.note("dropped", f"Of {what} only the totals are used, not {some(rest)}.")
        is_total = pl.col(name).is_in(totals, nulls_equal=True)
        has_total = is_total.any().over(keys) if one.role in _ADDS_UP else pl.lit(True)
        frame = frame.filter(is_total | ~has_total)
        return frame if frame.select(is_total.all()).item() else _summed(frame, keys, reading)
    if one.role in _ADDS_UP and reading.table.summable:
        reading.findings.note("summed", f"Added up over {what}: {some(map(shown, labels))}.")
        return _summed(frame, keys, reading)
    choose = option("select", f'"{heading or "any"}={spellings(labels[0] or "")[0]}"')
    add = (
        f", or add them up with {option('sum', repr(heading))}" if heading and reading.table.summable else ""
    )
    raise UnreadableError(
        f"has duplicate rows that differ only in {what}: {some(map(shown, labels))}. "
        f"Choose one with {choose}{add}."
    )


def _summed(
    frame: pl.DataFrame, keys: list[str], reading: Reading, sums: pl.Expr | None = None
) -> pl.DataFrame:
    """A sum with a missing part is missing."""
    values = pl.col(name for name in reading.table.summable if name in frame.columns)
    names = [name for name in reading.table.summable if name in frame.columns]
    sums = (
        pl.when(~values.has_nulls()).then(values.sum()).name.keep()
        if sums is None
        else values.drop_nulls().first()
    )
    return frame.group_by(keys, maintain_order=True).agg(sums, pl.exclude(*keys, *names).first())


def _whole_years(frame: pl.DataFrame, keys: list[str], reading: Reading) -> pl.DataFrame:
    """Months or quarters are added up to years, in years that have them all and no figure of their own."""
    length = pl.col("months").fill_null(12)
    frame = frame.filter(length == length.max().over(keys))
    is_whole = (pl.col("month").n_unique() * length.first()).over(keys) == 12
    reading.findings.refuse_rows(
        frame.filter(~pl.struct(*keys, "month").is_first_distinct()), lambda _: "duplicate row."
    )
    if years := frame.filter(~is_whole)["year"].unique().sort().to_list():
        reading.findings.note("dropped", f"Left out {some(years)}, for which some months are lacking.")
    reading.findings.note("summed", "Months or quarters are added up to years.")
    return _summed(frame.filter(is_whole), keys, reading)
