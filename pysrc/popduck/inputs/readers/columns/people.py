"""The sex, age and subgroup of the people in each row."""

import re
from itertools import pairwise

import polars as pl

from popduck.inputs.readers.columns.labelled import note_dropped, refuse_labels
from popduck.inputs.readers.findings import UnreadableError, option
from popduck.inputs.readers.headings import column_of
from popduck.inputs.readers.labels.ages import ALL, UNKNOWN, Ages, age_label, read_ages, read_birth_years
from popduck.inputs.readers.labels.sexes import read_sexes
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Sheet, spellings
from popduck.inputs.readers.vocabulary import plain
from popduck.words.notes import Phrase

_NATIVE_AND_FOREIGN = ({"national", "foreign"}, {"native_born", "foreign_born"})


def sexes(sheet: Sheet, reading: Reading) -> pl.DataFrame:
    """`sex`, which is `unknown` where the file says so, and `drop`."""
    sex = pl.repeat(None, len(sheet.places), dtype=pl.String, eager=True)
    drop = sex.is_not_null()
    for one in sheet.having("sex"):
        found = read_sexes(
            one.named, reading.vocabulary, is_english=one.is_called("sex") or one.is_called("gender")
        )
        unread = [label for label in one.named if label not in found]
        if not one.heading and set(found.values()) >= {"male", "female"}:
            # Columns beside those of men and women hold their total, or something else altogether.
            counts = [
                label for label in unread if reading.vocabulary.mentions("measures", label) == ["population"]
            ]
            found |= dict.fromkeys(counts[:1] if "total" not in found.values() else [], "total")
            unread = [label for label in unread if label not in found]
            note_dropped(unread, "no_sex", reading)
        else:
            _refuse_sexes(sheet, one, unread, reading)
        meant = [found.get(label or "") for label in one.labels]
        sex = sex.fill_null(one.spread([None if word == "total" else word for word in meant], pl.String))
        drop |= one.where(unread.__contains__)
    return pl.DataFrame({"sex": sex, "drop": drop})


def _refuse_sexes(sheet: Sheet, one: Field, labels: list[str], reading: Reading) -> None:
    cure = option("labels", f'"{one.called}:LABEL=female"')
    refuse_labels(
        sheet,
        one,
        labels,
        lambda label: f"{label} is not a sex. Write male or female, or use {cure}.",
        reading,
    )


def ages(sheet: Sheet, year: pl.Series, reading: Reading) -> pl.DataFrame:
    """`age_from`, `age_to`, `by_cohort` and `drop`. Unknown ages and Eurostat's open class are negative."""
    frame = pl.select(
        age_from=pl.repeat(None, len(year), dtype=pl.Int32),
        age_to=pl.lit(None, pl.Int32),
        by_cohort=False,
        drop=False,
    )
    fields = [one for one in sheet.having("age", "cohort_age", "birth_year") if one.named]
    if {"age", "birth_year"} <= {one.role for one in fields}:
        raise UnreadableError(
            "has both ages and years of birth. "
            + (
                f"Add up the latter with {option('sum', repr(sheet.having('birth_year')[0].called))}."
                if reading.table.summable
                else "Rates must be by one of them."
            )
        )
    is_reached = frame["drop"]
    for one in sheet.having("age_definition"):
        is_reached = one.where(lambda label: _defines(label, "reached", reading))
        if one.where(lambda label: _defines(label, "completed", reading)).any():
            note_dropped([n for n in one.named if _defines(n, "reached", reading)], "same_people", reading)
            frame = frame.with_columns(drop=is_reached)
        unread = [
            n
            for n in one.named
            if not _defines(n, "reached", reading) and not _defines(n, "completed", reading)
        ]
        refuse_labels(sheet, one, unread, lambda label: f"{label} is no known definition of age.", reading)
    for one in fields:
        own = (
            _by_birth(sheet, one, year, reading) if one.role == "birth_year" else _by_age(sheet, one, reading)
        )
        is_cohort = (is_reached | (one.role != "age")) & reading.table.cohorts
        # Tempus spreads one variable over several, so each row takes whichever it has.
        has = own["age_from"].is_not_null()
        frame = frame.with_columns(
            *(own[name].zip_with(has, frame[name]) for name in ("age_from", "age_to")),
            by_cohort=frame["by_cohort"] | (has & is_cohort),
            drop=frame["drop"] | own["drop"],
        )
    return frame


def _defines(label: str | None, kind: str, reading: Reading) -> bool:
    return any(reading.vocabulary.means("words", text, kind) for text in spellings(label or ""))


def _frame(one: Field, found: dict[str, Ages]) -> pl.DataFrame:
    rows = [(*found.get(label or "", ALL), label is not None and label not in found) for label in one.labels]
    schema = {"age_from": pl.Int32, "age_to": pl.Int32, "drop": pl.Boolean}
    return pl.DataFrame(rows, schema=schema, orient="row")[one.index]


def _by_age(sheet: Sheet, one: Field, reading: Reading) -> pl.DataFrame:
    found = read_ages(one.named, reading.vocabulary)
    if (reading.options.age_width or 1) > 1 and _zero_is_total(sheet, one, reading):
        found["0"] = ALL
    found = _as_groups(one, found, reading)
    unread = [label for label in one.named if label not in found]
    others = [
        label
        for label in unread
        if not any(map(str.isdigit, spellings(label)[0]))
        and (not one.heading or "other" in reading.vocabulary.mentions("measures", label))
    ]
    note_dropped(others, "no_age", reading)
    cure = option("labels", f'"{one.called}:LABEL=AGE"')
    fix = f"Write 7, 5-9 or 85+, or use {cure}."
    refuse_labels(
        sheet, one, set(unread) - set(others), lambda label: f"{label} is not an age. {fix}", reading
    )
    return _frame(one, found)


def _zero_is_total(sheet: Sheet, one: Field, reading: Reading) -> bool:
    """Where age groups are numbered, 0 is either the first of them or their sum."""
    figures = sheet.having("value", *reading.table.summable)
    if not figures or "0" not in one.named or len(one.named) < 3:
        return False
    values, is_zero = figures[0].values.cast(pl.Float64, strict=False), one.where(lambda label: label == "0")
    zero, rest = (float(values.filter(rows).sum()) for rows in (is_zero, ~is_zero))
    return zero > 0.9 * rest > 0


def _as_groups(one: Field, found: dict[str, Ages], reading: Reading) -> dict[str, Ages]:
    """Bare numbers may be single ages, the first ages of groups, or codes that number the groups."""
    bare = {label: ages.first or 0 for label, ages in found.items() if ages not in (ALL, UNKNOWN)}
    if not bare or not all(re.fullmatch(r"\d+(\.0+)?", spellings(label)[0]) for label in bare):
        return found
    numbers, width = sorted(set(bare.values())), reading.options.age_width
    are_steps = len(numbers) > 6 and {b - a for a, b in pairwise(n for n in numbers if n != 1)} == {5}
    if are_steps and width != 1 and not reading.options.sparse:
        starts = {number: number for number in numbers}
    elif width and width > 1:
        starts = {number: (number - min(numbers[0], 1)) * width for number in numbers}
    else:
        if not width and numbers[0] <= 1 and 8 <= numbers[-1] <= 22 and _may_be_coded(one, reading):
            raise UnreadableError(
                f"the column {one.called!r} runs from {numbers[0]} to {numbers[-1]}, which may be ages or "
                "the codes of age groups. Give the years in each, such as 1 or 5, "
                f"with {option('age_width', 'YEARS')}."
            )
        return found
    step = 5 if are_steps else width or 1
    ends = {n: min(starts[n] + step, starts[after]) - 1 for n, after in pairwise(numbers)}
    is_open = reading.table.has_open_age and starts[numbers[-1]] >= 60
    groups = {n: Ages(starts[n], ends.get(n, None if is_open else starts[n] + step - 1)) for n in numbers}
    outermost = dict.fromkeys((numbers[0], numbers[-1]))
    examples = [Phrase("read_as", number=n, ages=age_label(*groups[n])) for n in outermost]
    reading.findings.note("age_groups", column=one.called, examples=examples)
    return found | {label: groups[number] for label, number in bare.items()}


def _may_be_coded(one: Field, reading: Reading) -> bool:
    """Only a heading that says `age` and nothing else vouches for a table that stops in childhood."""
    vocabulary, heading = reading.vocabulary, re.sub(r"\(.*?\)", "", one.called)
    is_plain = vocabulary.meaning("columns", heading) and "group" not in vocabulary.mentions("words", heading)
    return reading.table.has_open_age and bool(one.heading) and not is_plain


def _by_birth(sheet: Sheet, one: Field, year: pl.Series, reading: Reading) -> pl.DataFrame:
    """A flow's cohort age is that reached by 31 December; a stock is counted a year before that."""
    found = {label: born for label in one.named if (born := read_birth_years(label, reading.vocabulary))}
    refuse_labels(
        sheet, one, set(one.named) - set(found), lambda label: f"{label} is not a year of birth.", reading
    )
    reached = year - (not reading.table.cohorts)
    return _frame(one, found).with_columns(
        pl.when(pl.col(name) == UNKNOWN.first)
        .then(name)
        .otherwise(reached - pl.col(name))
        .cast(pl.Int32)
        .alias(name)
        for name in ("age_from", "age_to")
    )


def subgroups(sheet: Sheet, reading: Reading) -> tuple[pl.Series | None, list[Field]]:
    """The subgroup of each row, if a nationality or birthplace gives one, and the fields that give none."""
    fields = sheet.having("group")
    if "subgroup" not in reading.table.schema or any(
        column_of(one.heading, reading) == "subgroup" for one in sheet.fields
    ):
        return None, fields
    for one in fields:
        texts = {label: spellings(label) for label in one.named}
        meant = {
            label: next(filter(None, (reading.vocabulary.meaning("subgroups", text) for text in both)), None)
            for label, both in texts.items()
        }
        parts = [label for label, both in texts.items() if not any(map(reading.vocabulary.is_total, both))]
        known = {meaning for meaning in meant.values() if meaning}
        # Of `foreign` and `foreign and stateless`, the longer label covers more people.
        widest = {meaning: label for label, meaning in sorted(meant.items(), key=lambda item: len(item[0]))}
        if any("stls" in plain(label) for label in widest.values()):
            meant = {label: meaning if widest[meaning] == label else None for label, meaning in meant.items()}
        if known in _NATIVE_AND_FOREIGN or len(parts) == len(known) == len(texts):
            note_dropped([label for label in parts if not meant[label]], "in_subgroup", reading)
            names = [meant[label] or "" if label in parts else None for label in one.labels]
            return one.spread(names, pl.String), [other for other in fields if other is not one]
    return None, fields
