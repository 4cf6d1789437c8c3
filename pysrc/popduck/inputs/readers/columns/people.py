"""The sex, age and subgroup of the people in each row."""

import re
from itertools import pairwise

import polars as pl

from popduck.inputs.readers.findings import UnreadableError, option
from popduck.inputs.readers.headings import column_of
from popduck.inputs.readers.labels.ages import ALL, UNKNOWN, Ages, age_label, read_ages, read_birth_years
from popduck.inputs.readers.labels.sexes import read_sexes
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Sheet, label_of, spellings
from popduck.inputs.readers.vocabulary import plain
from popduck.words.notes import Phrase

_NATIVE_AND_FOREIGN = ({"national", "foreign"}, {"native_born", "foreign_born"})


def sexes(sheet: Sheet, reading: Reading) -> pl.DataFrame:
    """`sex`, which is `unknown` where the file says so, and `drop`."""
    sex = sheet.constant(None)
    drop = sex.is_not_null()
    for one in sheet.having("sex"):
        found = read_sexes(one.named, reading.vocabulary, is_english=one.is_called("sex", "gender"))
        has_both = set(found.values()) >= {"male", "female"}
        if has_both and "total" not in found.values():  # the total may go by the name of the measure
            counts = [n for n in one.named if reading.vocabulary.mentions("measures", n) == ["population"]]
            found = dict.fromkeys([label for label in counts if label not in found][:1], "total") | found
        unread = [label for label in one.named if label not in found]
        if has_both and not one.heading:
            reading.note_dropped(unread, "no_sex")
        else:
            cure = option("labels", f'"{one.called}:LABEL=female"')
            reading.refuse_labels(sheet, one, unread, f"is not a sex. Write male or female, or use {cure}.")
        meant = [found.get(label or "") for label in one.labels]
        sex = sex.fill_null(one.spread([None if word == "total" else word for word in meant]))
        drop |= one.is_in(unread)
    return pl.DataFrame({"sex": sex, "drop": drop})


def ages(sheet: Sheet, year: pl.Series, reading: Reading) -> pl.DataFrame:
    """`age_from`, `age_to`, `by_cohort` and `drop`. Unknown ages and Eurostat's open class are negative."""
    none, no = sheet.constant(None, pl.Int32), sheet.constant(False, pl.Boolean)
    frame, is_reached = pl.DataFrame({"age_from": none, "age_to": none, "by_cohort": no, "drop": no}), no
    if sheet.labels("age") and sheet.labels("birth_year"):
        cure = {"sum": repr(sheet.having("birth_year")[0].called)} if reading.table.summable else {}
        raise UnreadableError("has both ages and years of birth, and must be by one of them.", **cure)
    for one in sheet.having("age_definition"):
        reached, completed = _defined(one, "reached", reading), _defined(one, "completed", reading)
        is_reached = one.is_in(reached)
        if completed:
            reading.note_dropped(reached, "same_people")
            frame = frame.with_columns(drop=is_reached)
        reading.refuse_labels(sheet, one, {*one.named} - {*reached, *completed}, "is no definition of age.")
    for one in (one for one in sheet.having("age", "cohort_age", "birth_year") if one.named):
        is_by_birth = one.role == "birth_year"
        own = _by_birth(sheet, one, year, reading) if is_by_birth else _by_age(sheet, one, reading)
        is_cohort = (is_reached | (one.role != "age")) & reading.table.cohorts
        # Tempus spreads one variable over several, so each row takes whichever it has.
        has = own["age_from"].is_not_null()
        frame = frame.with_columns(
            *(own[name].zip_with(has, frame[name]) for name in ("age_from", "age_to")),
            by_cohort=frame["by_cohort"] | (has & is_cohort),
            drop=frame["drop"] | own["drop"],
        )
    return frame


def _defined(one: Field, kind: str, reading: Reading) -> list[str]:
    return [n for n in one.named if any(reading.vocabulary.means("words", t, kind) for t in spellings(n))]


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
    words = [label for label in unread if not any(map(str.isdigit, label_of(label)))]
    others = [n for n in words if not one.heading or "other" in reading.vocabulary.mentions("measures", n)]
    reading.note_dropped(others, "no_age")
    cure = option("labels", f'"{one.called}:LABEL=AGE"')
    fix = f"Write 7, 5-9 or 85+, or use {cure}."
    reading.refuse_labels(sheet, one, set(unread) - set(others), f"is not an age. {fix}")
    return _frame(one, found)


def _zero_is_total(sheet: Sheet, one: Field, reading: Reading) -> bool:
    """Where age groups are numbered, 0 is either the first of them or their sum."""
    figures = sheet.having("value", *reading.table.summable)
    if not figures or "0" not in one.named or len(one.named) < 3:
        return False
    values, is_zero = figures[0].values.cast(pl.Float64, strict=False), one.is_in(["0"])
    zero, rest = (float(values.filter(rows).sum()) for rows in (is_zero, ~is_zero))
    return zero > 0.9 * rest > 0


def _as_groups(one: Field, found: dict[str, Ages], reading: Reading) -> dict[str, Ages]:
    """Bare numbers may be single ages, the first ages of groups, or codes that number the groups."""
    bare = {label: ages.first or 0 for label, ages in found.items() if ages not in (ALL, UNKNOWN)}
    if not bare or not all(re.fullmatch(r"\d+(\.0+)?", label_of(label)) for label in bare):
        return found
    numbers, width = sorted(set(bare.values())), reading.options.age_width
    are_steps = len(numbers) > 6 and {b - a for a, b in pairwise(n for n in numbers if n != 1)} == {5}
    if are_steps and width != 1 and not reading.options.sparse:
        starts = {number: number for number in numbers}
    elif width and width > 1:
        starts = {number: (number - min(numbers[0], 1)) * width for number in numbers}
    else:
        if not width and numbers[0] <= 1 and 8 <= numbers[-1] <= 22 and _may_be_coded(one, reading):
            cause = f"{one.called!r} runs from {numbers[0]} to {numbers[-1]}, as ages or codes of groups do."
            raise UnreadableError(cause, age_width="1 or 5")
        return found
    step = 5 if are_steps else width or 1
    ends = {n: min(starts[n] + step, starts[after]) - 1 for n, after in pairwise(numbers)}
    is_open = reading.table.has_open_age and starts[numbers[-1]] >= 60
    groups = {n: Ages(starts[n], ends.get(n, None if is_open else starts[n] + step - 1)) for n in numbers}
    outermost = dict.fromkeys((numbers[0], numbers[-1]))
    examples = [Phrase("read_as", number=n, ages=age_label(*groups[n])) for n in outermost]
    reading.note("age_groups", column=one.called, examples=examples)
    return found | {label: groups[number] for label, number in bare.items()}


def _may_be_coded(one: Field, reading: Reading) -> bool:
    """Only a heading that says `age` and nothing else vouches for a table that stops in childhood."""
    vocabulary, heading = reading.vocabulary, re.sub(r"\(.*?\)", "", one.called)
    is_plain = vocabulary.meaning("columns", heading) and "group" not in vocabulary.mentions("words", heading)
    return reading.table.has_open_age and bool(one.heading) and not is_plain


def _by_birth(sheet: Sheet, one: Field, year: pl.Series, reading: Reading) -> pl.DataFrame:
    """A flow's cohort age is that reached by 31 December; a stock is counted a year before that."""
    found = {label: born for label in one.named if (born := read_birth_years(label, reading.vocabulary))}
    reading.refuse_labels(sheet, one, set(one.named) - set(found), "is not a year of birth.")
    reached = year - (not reading.table.cohorts)
    years = pl.col("age_from", "age_to")
    ages = pl.when(years == UNKNOWN.first).then(years).otherwise(-years + reached)
    return _frame(one, found).with_columns(ages.cast(pl.Int32))


def subgroups(sheet: Sheet, reading: Reading) -> tuple[pl.Series | None, list[Field]]:
    """The subgroup of each row, if a nationality or birthplace gives one, and the fields that give none."""
    fields = [] if reading.table.has("group") else sheet.having("group")
    is_stated = any(column_of(one.heading, reading) == "subgroup" for one in sheet.fields)
    for one in fields if "subgroup" in reading.table.schema and not is_stated else ():
        meanings = {n: [reading.vocabulary.meaning("subgroups", t) for t in spellings(n)] for n in one.named}
        meant = {label: own[0] or own[-1] for label, own in meanings.items()}
        parts = [label for label in one.named if not any(map(reading.vocabulary.is_total, spellings(label)))]
        known = {meaning for meaning in meant.values() if meaning}
        # Of `foreign` and `foreign and stateless`, the longer label covers more people.
        widest = {meaning: label for label, meaning in sorted(meant.items(), key=lambda item: len(item[0]))}
        if any("stls" in plain(label) for label in widest.values()):
            meant = {label: meaning if widest[meaning] == label else None for label, meaning in meant.items()}
        if known in _NATIVE_AND_FOREIGN or len(parts) == len(known) == len(meant):
            reading.note_dropped([label for label in parts if not meant[label]], "in_subgroup")
            names = [meant[label] or "" if label in parts else None for label in one.labels]
            return one.spread(names), [other for other in fields if other is not one]
    return None, fields
