"""Removes the breakdowns that a file has and its table has not: months, marital status, birthplaces."""

import polars as pl

from popduck.errors import some
from popduck.inputs.readers import subtotals
from popduck.inputs.readers.findings import UnreadableError, option
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, shown, spellings
from popduck.words.notes import Phrase

_ADDS_UP = ("part", "group")


def without_splits(frame: pl.DataFrame, fields: list[Field], reading: Reading) -> pl.DataFrame:
    """Take each breakdown's totals, or add its parts up, and leave out the rows marked `drop`."""
    table = reading.table
    _note_lone_parts(fields, reading)
    fields = [one for one in fields if len(one.labels) > 1]
    frame = frame.with_columns(
        one.spread(one.labels, pl.String).alias(f"split {n}") for n, one in enumerate(fields)
    )
    frame = frame.filter(~pl.col("drop")).drop("drop")
    if not table.figures:
        return frame
    own = [name for name in (*table.keys, "figure") if name in frame.columns]
    extra = [name for name in ("sex", "age_from", "age_to") if name in frame.columns and name not in own]
    if table.couples:
        frame = _once_for_each_couple(frame, reading)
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
        elif one.role not in ("unit", "measure") and frame[name].n_unique() > 1:
            reading.findings.note("column_ignored", column=one.called)
    if summed := [name.removesuffix("_from") for name in extra if name != "age_to" and frame[name].count()]:
        _check_no_overlaps(frame, reading)
        reading.findings.note("summed", columns=summed)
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


def _note_lone_parts(fields: list[Field], reading: Reading) -> None:
    """A download of one marital status or nationality looks like one of everybody."""
    vocabulary = reading.vocabulary
    for one in fields:
        if (
            one.role in _ADDS_UP
            and len(one.labels) == len(one.named) == 1
            and not _is_total(one.named[0], one, reading)
        ):
            is_chosen = any(map(one.is_called, reading.options.select))
            if not is_chosen and not vocabulary.opens_as_total(spellings(one.named[0])[0]):
                reading.findings.note("one_part", column=one.called, label=shown(one.named[0]))


def _once_for_each_couple(frame: pl.DataFrame, reading: Reading) -> pl.DataFrame:
    """Marriages by sex count spouses, of whom each marriage has two."""
    men, women = (float(frame.filter(sex=sex)["marriages"].sum()) for sex in ("male", "female"))
    if not men or not women:
        return frame
    if abs(men - women) > 0.1 * max(men, women):
        raise UnreadableError(
            f"gives marriages by sex, which do not add up. Choose one with {option('sex', 'SEX')}."
        )
    reading.findings.note("summed-spouses")
    return frame.drop_nulls("sex").with_columns(pl.col("marriages") / 2)


def _check_no_overlaps(frame: pl.DataFrame, reading: Reading) -> None:
    """Ages that are to be added up must not include one another."""
    if "age_from" not in frame.columns or reading.table.age:
        return
    groups = frame.select("age_from", "age_to").filter(pl.col("age_from") >= 0).unique().sort("age_from")
    if groups.select((pl.col("age_to").fill_null(999).cum_max().shift() >= pl.col("age_from")).any()).item():
        raise UnreadableError("has age groups that overlap, and no total. Download it for all ages together.")


def _is_total(label: str | None, one: Field, reading: Reading) -> bool:
    vocabulary = reading.vocabulary
    return (
        label is None
        or any(map(vocabulary.is_total, spellings(label)))
        or (one.role == "across" and vocabulary.means("columns", label, "value"))
        or (one.role == "unit" and set(vocabulary.mentions("units", spellings(label)[0], 2)) <= {"persons"})
    )


def _resolve(frame: pl.DataFrame, one: Field, name: str, keys: list[str], reading: Reading) -> pl.DataFrame:
    what = repr(one.called) if one.heading else Phrase("no_heading", column=one.called)
    labels = frame[name].unique(maintain_order=True).to_list()
    figure = next((column for column in reading.table.summable if column in frame.columns), None)
    totals = [label for label in labels if _is_total(label, one, reading)]
    if not totals and one.role != "measure":
        widest = subtotals.outermost(labels, one.parents)
        worded = [label for label in labels if reading.vocabulary.opens_as_total(spellings(label)[0])]
        if len(widest) == 1:
            totals = widest
        elif figure and len(worded) == 1 and subtotals.covers_the_rest(frame, name, keys, figure, worded[0]):
            totals = worded
    if totals and (len(totals) == 1 or (len(totals) == 2 and None in totals)):
        rest = [shown(label) for label in labels if label not in totals]
        reading.findings.note("dropped-parts", column=what, labels=rest)
        is_total = pl.col(name).is_in(totals, nulls_equal=True)
        has_total = is_total.any().over(keys) if one.role in _ADDS_UP else pl.lit(True)
        frame = frame.filter(is_total | ~has_total)
        if not figure or frame.select(is_total.all()).item():
            return frame
        parts = subtotals.parts_to_add(frame.filter(~is_total), one, name, keys, figure, reading)
        return _summed(pl.concat([frame.filter(is_total), parts]), keys, reading)
    if one.role in _ADDS_UP and figure:
        frame = subtotals.parts_to_add(frame, one, name, keys, figure, reading)
        added = frame[name].unique(maintain_order=True)
        reading.findings.note("summed-labels", column=what, labels=[*map(shown, added)])
        return _summed(frame, keys, reading)
    # What an unknown column holds may be measures, places or spouses, so a sum is never advised.
    choose = option("select", f'"{one.called}={spellings(labels[0] or "")[0]}"')
    raise UnreadableError(
        f"has duplicate rows that differ only in {what}: {some(map(shown, labels))}. "
        f"Choose one with {choose}."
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
        reading.findings.note("dropped-part_years", years=years)
    reading.findings.note("summed-months")
    return _summed(frame.filter(is_whole), keys, reading)
