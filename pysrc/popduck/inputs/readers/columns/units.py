"""What the figures of each row are counted in: persons, thousands, or so many per thousand."""

import re
from collections.abc import Callable
from functools import partial
from itertools import pairwise

import polars as pl

from popduck.errors import some
from popduck.inputs.readers.findings import OtherTableError, UnreadableError, option
from popduck.inputs.readers.labels.numbers import is_number
from popduck.inputs.readers.labels.scales import MULTIPLES, UNCLEAR, clauses, opens, scales_in
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Sheet, label_of, shown, spellings
from popduck.inputs.readers.vocabulary import Vocabulary
from popduck.inputs.tables import Column

_NAMED = {1000: "thousands", 1_000_000: "millions"}


def counts_only(sheet: Sheet, reading: Reading) -> Sheet:
    """For a table of counts, the sheet without its rows of percentages, rates and the like."""
    if not reading.table.summable:
        return sheet
    for number in [one.number for one in sheet.having("unit", "measure", "across")]:
        one = next(other for other in sheet.fields if other.number == number)
        others = [label for label in one.named if _is_no_count(label, one, reading.vocabulary)]
        if len(others) == len(one.labels):
            raise _no_counts(some(map(shown, others)), reading)
        reading.note_dropped(others, "no_count")
        sheet = sheet.filter(~one.is_in(others))
    for one in sheet.having("value", *reading.table.summable)[:1]:
        if (is_share := _has_percent_sign(one)).any():
            if is_share.sum() == one.values.count():
                raise _no_counts("percentages", reading)
            reading.note("dropped-percentages", place=sheet.places.filter(is_share)[0])
            sheet = sheet.filter(~is_share)
    return sheet


def in_persons(sheet: Sheet, one: Field, values: pl.Series, column: Column, reading: Reading) -> pl.Series:
    """Rates per person, and counts in persons. A row's own unit outranks that of the titles."""
    if column.kind in ("rate", "probability"):
        return _per_person(sheet, one, values, column, reading)
    if column.kind != "count" and column.name not in reading.table.summable:
        return values
    if reading.options.scale:
        return (values * reading.options.scale).round(6)
    titled = {unit for title in reading.titles_of(sheet) for unit in _stated_units(title, reading.vocabulary)}
    scale = _by_row(sheet, partial(_scale_of, vocabulary=reading.vocabulary))
    for powers in sheet.having("multiplier"):
        unread = [label for label in powers.named if not re.fullmatch(r"-?\d", spellings(label)[-1])]
        reading.refuse_labels(sheet, powers, unread, "is not a power of ten.")
        stated = [10.0 ** int(spellings(n)[-1]) if n and n not in unread else None for n in powers.labels]
        factor = powers.spread(stated, pl.Float64)
        scale = factor.set(factor == 1, None).fill_null(scale).fill_null(factor)
    overall = _only_scale(reading.titles_of(sheet), reading.vocabulary) if scale.has_nulls() else None
    if scale.has_nulls() and column.name in reading.table.summable:
        is_stated = bool(overall) or "persons" in titled
        _check_not_shares(values, titled, is_stated, reading)
        if not is_stated:
            _check_scale_is_plain(sheet, one, values, reading)
            if (scale > 1).any() and values.filter(scale.is_null()).count():
                raise UnreadableError("gives a unit for only some of its figures.", scale="N")
    scale = scale.fill_null(overall or 1)
    if scale.n_unique() == 1 and scale[0] != 1:
        reading.pin(scale=scale[0])
    for factor in sorted(set(scale.unique()) - {1}):
        reading.note("unit-named" if factor in _NAMED else "unit", unit=_NAMED.get(factor), factor=factor)
    return values if (scale == 1).all() else (values * scale).round(6)


def _per_person(sheet: Sheet, one: Field, values: pl.Series, column: Column, reading: Reading) -> pl.Series:
    bases = {f"per {10**power}": 10**power for power in range(7)}

    def base_of(label: str, field: Field) -> int | None:
        return max(
            (bases[unit] for unit in _units(label, field, reading.vocabulary) & {*bases}), default=None
        )

    per = _by_row(sheet, base_of)
    if reading.options.per:
        per = per.clear(len(per)).fill_null(reading.options.per)
    per = per.set(_has_percent_sign(one), 100)
    if per.has_nulls():
        mentioned = (reading.vocabulary.mentions("units", title) for title in reading.titles_of(sheet))
        titled = {bases[unit] for units in mentioned for unit in units if unit in bases}
        if len(titled) > 1:
            raise UnreadableError("its titles give several units.", per="N")
        given = values.filter(per.is_null())
        per = per.fill_null(min(titled) if titled else _evident_base(sheet, given, column, reading))
    if per.n_unique() == 1 and per[0] != 1 and one.role == "value":
        reading.pin(per=int(per[0]))
    for base in sorted(set(per.unique()) - {1}):
        reading.note("unit-rates", base=base, option=option("per", "N"))
    return values / per


def _by_row(sheet: Sheet, size_of: Callable[[str, Field], int | None]) -> pl.Series:
    """The size of the unit that each row's own labels give."""
    found = sheet.constant(None, pl.Float64)
    for one in sheet.having("unit", "measure", "across"):
        own = one.spread([size_of(label or "", one) for label in one.labels], pl.Float64)
        found = pl.select(pl.max_horizontal(found, own.alias("own"))).to_series()
    return found


def _scale_of(label: str, one: Field, vocabulary: Vocabulary) -> int | None:
    """In a column of units, a bare number is a scale, and so is a multiple anywhere in a label."""
    if one.role != "unit":
        return _only_scale([label_of(label)], vocabulary)
    sizes = MULTIPLES | {"persons": 1}
    named = (sizes[unit] for unit in _units(label, one, vocabulary) if unit in sizes)
    text = label_of(label)
    return _only_scale([f"x {text}" if is_number(text) else text], vocabulary) or max(named, default=None)


def _only_scale(texts: list[str], vocabulary: Vocabulary) -> int | None:
    """The scale that these texts state, if any. Several, or one that is unclear, are refused."""
    found = {scale: text for text in texts for scale in scales_in(text, vocabulary)}
    if len(found) > 1 or UNCLEAR in found:
        said = some(map(shown, dict.fromkeys(found.values())))
        raise UnreadableError(f"the unit in {said} is not clear.", scale="N")
    return next(iter(found), None)


def _units(label: str, one: Field, vocabulary: Vocabulary) -> set[str]:
    """The units in a label. Outside a column of units, only those of rates."""
    if one.role == "unit":
        return {unit for text in spellings(label) for unit in vocabulary.mentions("units", text, 2)}
    return {unit for unit in vocabulary.mentions("units", label_of(label)) if unit.startswith("per ")}


def _stated_units(title: str, vocabulary: Vocabulary) -> set[str]:
    """The units that open a clause of a title, close it, or follow `in`."""
    found = set()
    for words in clauses(title):
        for start, (before, word) in enumerate(pairwise(["", *words])):
            is_first = word == "%" or opens(words, start, vocabulary)
            for end in range(start + 1, min(len(words), start + 4) + 1):
                if is_first or (end == len(words) and word.isalpha() and not before.isdecimal()):
                    found.add(vocabulary.meaning("units", " ".join(words[start:end])))
    return set(vocabulary.mentions("units", title, 1)) & found


def _is_no_count(label: str, one: Field, vocabulary: Vocabulary) -> bool:
    units = _units(label, one, vocabulary)
    # A unit such as `persons and percent` is that of a whole table, and does not say which this row is.
    is_mixed = vocabulary.mentions("units", label_of(label))[:2] == ["persons", "per 100"]
    return not is_mixed and any(unit == "other" or unit.startswith("per ") for unit in units)


def _has_percent_sign(one: Field) -> pl.Series:
    texts = one.values if one.values.dtype == pl.String else pl.repeat("", len(one.values), eager=True)
    return texts.str.contains(r"\d\s*%\s*$").fill_null(False)


def _check_not_shares(values: pl.Series, titled: set[str], is_stated: bool, reading: Reading) -> None:
    """A title may mention percentages beside counts, so the figures must look like them too."""
    bases = [int(unit.removeprefix("per ")) for unit in titled if unit.startswith("per ")]
    is_whole = (values == values.round()).all() and is_stated
    if bases and values.count() and (values <= max(bases)).all() and not is_whole:
        raise _no_counts(f"figures per {max(bases):,}, by its title", reading)


def _check_scale_is_plain(sheet: Sheet, one: Field, values: pl.Series, reading: Reading) -> None:
    """People counted to a tenth, in an unknown unit or over a footnote of `thousands` may not be persons."""
    vocabulary, titles = reading.vocabulary, [title for title in reading.titles_of(sheet) if " " in title]
    is_unread = bool(titles) and not any(vocabulary.mentions("measures", title) for title in titles)
    is_long = any(other.heading for other in sheet.having("measure"))  # a database's, which states any unit
    is_rounded = (values % 1 != 0).sum() > values.count() / 3 and values.eq(values.round(2 + is_unread)).all()
    if reading.table.stock and is_rounded and (is_unread or (one.role == "value" and not is_long)):
        raise UnreadableError("has fractions of people, and states no unit.", scale="1 or 1000")
    if any(scales_in(note, vocabulary) for note in sheet.notes):
        raise UnreadableError("only a footnote mentions thousands or millions.", scale="1 or 1000")
    for unit in (unit for unit in sheet.labels("unit") if spellings(unit)[-1] != "PER"):  # Eurostat's persons
        if not (vocabulary.mentions("units", unit, 2) or vocabulary.mentions("measures", unit)):
            raise UnreadableError(f"its unit {shown(unit)} is not known.", scale="1 or 1000")


def _no_counts(what: str, reading: Reading) -> UnreadableError:
    return OtherTableError(f"holds {what}, where {reading.table.name} needs counts. Download those.")


def _evident_base(sheet: Sheet, values: pl.Series, column: Column, reading: Reading) -> int:
    """1,000 where the figures are impossible per person, and like any published table per thousand."""
    given, rates = values.filter(values > 0).sort(), reading.table.rates
    if not rates or given.is_empty() or (column.kind == "probability" and not sheet.having("value")):
        return 1
    return 1000 if rates.look_per_thousand(given[-1], given[len(given) // 2]) else 1
