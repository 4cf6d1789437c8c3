"""Removes the breakdowns that a file has and its table has not: months, marital status, birthplaces."""

import polars as pl

from popduck.errors import some
from popduck.inputs.readers import subtotals
from popduck.inputs.readers.agegroups import have_overlaps
from popduck.inputs.readers.findings import UnreadableError, option
from popduck.inputs.readers.headings import declared
from popduck.inputs.readers.labels.numbers import is_number
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, label_of, shown, spellings
from popduck.words.notes import Phrase

_ADDS_UP = ("part", "group")


def without_splits(frame: pl.DataFrame, fields: list[Field], reading: Reading) -> pl.DataFrame:
    """Take each breakdown's totals, or add its parts up, and leave out the rows marked `drop`."""
    table = reading.table
    # Fields that only describe a row go first, so that they do not hide the ones that split it.
    fields = sorted(fields, key=lambda one: -len(one.labels))
    waiting = {one: f"split {one.number}" for one in fields if len(one.labels) > 1 and table.figures}
    frame = frame.with_columns(one.texts.alias(name) for one, name in waiting.items()).filter(drop=False)
    own = [name for name in (*table.keys, "figure") if name in frame.columns]
    extra = [name for name in ("sex", "age_from", "age_to") if name in frame.columns and name not in own]
    frame = _once_for_each_couple(frame, reading) if table.couples else frame
    for name in (name for name in extra if name != "age_to" and frame[name].count()):
        # For a sex or age that the table has no column for, take the totals where the file has any.
        if not table.summable and not frame[name].has_nulls():
            raise UnreadableError(f"is by {name.removesuffix('_from')}, and {table.name} is not.")
        frame = frame.filter(pl.col(name).is_null() | ~pl.col(name).has_nulls().over(own))
    keys = own + [name for name in ("month", "months") if name in frame.columns]

    for one in fields:
        name = waiting.pop(one, "")
        others = [*keys, *waiting.values(), *(other for other in extra if frame[other].count())]
        if name and frame.select(pl.struct(others).n_unique() < pl.struct(*others, name).n_unique()).item():
            frame = _resolve(frame, one, name, others, reading)
        else:
            note_unused(one, reading)
    if summed := [name.removesuffix("_from") for name in extra if name != "age_to" and frame[name].count()]:
        if "age" in summed and have_overlaps(frame.filter(pl.col("age_from") >= 0)):
            raise UnreadableError("has age groups that overlap, and no total. Download it for all ages.")
        reading.note("summed", columns=summed)
        frame = _summed(frame, keys, reading)
    if "months" in frame.columns and frame["months"].count():
        frame = _whole_years(frame, own, reading)
    if "figure" in frame.columns:
        reading.findings.refuse_rows(frame.filter(~pl.struct(own).is_first_distinct()), "duplicate row.")
        frame = frame.group_by(own[:-1], maintain_order=True).agg(pl.all().drop_nulls().first())
    return frame


def note_unused(one: Field, reading: Reading) -> None:
    """Name a column that gives the table nothing. One of unknown meaning may be a mistake."""
    options, label = reading.options, label_of(next(iter(one.named), None))
    if not label or one.is_called(*options.drop, *options.select) or one.role in ("unit", "measure"):
        return
    if one.role == "unreadable":
        return reading.note("dropped-column", column=one.called)
    is_total = _is_total(one.named[0], one, reading) or reading.vocabulary.opens_as_total(label)
    if one.role in _ADDS_UP and len(one.labels) == 1 and not is_total:  # one part looks like everybody
        return reading.note("one_part", column=one.called, label=shown(label))
    if one.heading and not declared(one.heading, reading):
        is_described = len(one.labels) > 1 and not is_number(label)  # such as by another name for each place
        is_doubtful = one.role not in ("ignore", "flag", *_ADDS_UP) and not is_described
        wording = "column_ignored-unknown" if is_doubtful else "column_ignored"
        reading.note(wording, column=one.called, table=reading.table.name, option=option("drop", "HEADING"))


def _once_for_each_couple(frame: pl.DataFrame, reading: Reading) -> pl.DataFrame:
    """Marriages by sex count spouses, of whom each marriage has two."""
    men, women = (float(frame.filter(sex=sex)["marriages"].sum()) for sex in ("male", "female"))
    if not men or not women:
        return frame
    if abs(men - women) > 0.1 * max(men, women):
        raise UnreadableError("gives marriages by sex, which do not add up.", sex="SEX")
    reading.note("summed-spouses")
    return frame.drop_nulls("sex").with_columns(pl.col("marriages") / 2)


def _is_total(label: str | None, one: Field, reading: Reading) -> bool:
    vocabulary = reading.vocabulary
    return (
        label is None
        or any(map(vocabulary.is_total, spellings(label)))
        or (one.role == "across" and vocabulary.means("columns", label, "value"))
        or (one.role == "unit" and set(vocabulary.mentions("units", label_of(label), 2)) <= {"persons"})
    )


def _resolve(frame: pl.DataFrame, one: Field, name: str, keys: list[str], reading: Reading) -> pl.DataFrame:
    what = repr(one.called) if one.heading else Phrase("no_heading", column=one.called)
    labels = frame[name].unique(maintain_order=True).to_list()
    figure = next((column for column in reading.table.summable if column in frame.columns), None)
    totals = [label for label in labels if _is_total(label, one, reading)]
    if not totals and one.role != "measure":
        widest = subtotals.outermost(labels, one.parents)
        worded = [label for label in labels if reading.vocabulary.opens_as_total(label_of(label))]
        if len(widest) == 1:
            totals = widest
        elif figure and len(worded) == 1 and subtotals.covers_the_rest(frame, name, keys, figure, worded[0]):
            totals = worded
    if totals and (len(totals) == 1 or (len(totals) == 2 and None in totals)):
        is_total, is_unknown = pl.col(name).is_in(totals, nulls_equal=True), one.role in ("other", "across")
        if is_unknown and not one.total:
            _check_not_people(frame.filter(~is_total), one, name, totals[0], reading)
        rest = [shown(label) for label in labels if label not in totals]
        reading.note("dropped-unknown" if is_unknown else "dropped-parts", column=what, labels=rest)
        has_total = is_total.any().over(keys) if one.role in _ADDS_UP else pl.lit(True)
        frame = frame.filter(is_total | ~has_total)
        if not figure or frame.select(is_total.all()).item():
            return frame
        parts = subtotals.parts_to_add(frame.filter(~is_total), one, name, keys, figure, reading)
        return _summed(pl.concat([frame.filter(is_total), parts]), keys, reading)
    if one.role in _ADDS_UP and figure:
        frame = subtotals.parts_to_add(frame, one, name, keys, figure, reading)
        added = frame[name].unique(maintain_order=True)
        reading.note("summed-labels", column=what, labels=[*map(shown, added)])
        return _summed(frame, keys, reading)
    # What an unknown column holds may be measures, places or spouses, so a sum is never advised.
    cause = f"has duplicate rows that differ only in {what}: {some(map(shown, labels))}."
    raise UnreadableError(cause, select=f'"{one.called}=LABEL"')


def _check_not_people(parts: pl.DataFrame, one: Field, name: str, total: str, reading: Reading) -> None:
    """Unknown labels may be the sexes in another language if they are like halves, or ages if numbered."""
    figure = next((column for column in reading.table.summable if column in parts.columns), None)
    labels, sizes = parts.group_by(name).agg(pl.sum(figure) if figure else 0).sort(name)
    are_halves = len(sizes) == 2 and min(sizes) > max(0.4 * sum(sizes), 10)
    are_numbered = len(labels) > 2 and 2 * labels.str.contains(r"\d[^\x1f]*$").sum() > len(labels)
    word, column = ("sex", "sex") if are_halves else ("age", "age_from")
    if (are_halves or are_numbered) and column in reading.table.schema and not parts[column].count():
        cause = f"{one.called!r} has {some(map(shown, labels), 3)}, which may be by {word}, or may not."
        cures = {"columns": f'"{one.called}={word}"', "select": f'"{one.called}={label_of(total)}"'}
        raise UnreadableError(cause, **cures)


def _summed(frame: pl.DataFrame, keys: list[str], reading: Reading) -> pl.DataFrame:
    """A sum with a missing part is missing."""
    names = [name for name in reading.table.summable if name in frame.columns]
    sums = pl.when(~pl.col(names).has_nulls()).then(pl.col(names).sum()).name.keep()
    return frame.group_by(keys, maintain_order=True).agg(sums, pl.exclude(*keys, *names).first())


def _whole_years(frame: pl.DataFrame, keys: list[str], reading: Reading) -> pl.DataFrame:
    """Months or quarters are added up to years, in years that have them all and no figure of their own."""
    length = pl.col("months").fill_null(12)
    frame = frame.filter(length == length.max().over(keys))
    is_whole = (pl.col("month").n_unique() * length.first()).over(keys) == 12
    is_repeated = ~pl.struct(*keys, "month").is_first_distinct()
    reading.findings.refuse_rows(frame.filter(is_repeated), "duplicate row.")
    if years := frame.filter(~is_whole)["year"].unique().sort().to_list():
        reading.note("dropped-part_years", years=years)
    reading.note("summed-months")
    return _summed(frame.filter(is_whole), keys, reading)
