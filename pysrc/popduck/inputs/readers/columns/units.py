"""What the figures of each row are counted in: persons, thousands, or so many per thousand."""

import re
from itertools import pairwise

import polars as pl

from popduck.errors import some
from popduck.inputs.readers.findings import OtherTableError, UnreadableError, option
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Sheet, label_of, shown, spellings
from popduck.inputs.readers.vocabulary import Vocabulary, plain
from popduck.inputs.tables import Column

_MULTIPLES = {"thousands": 1000, "millions": 1_000_000}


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
    scale = _by_row(sheet, _MULTIPLES | {"persons": 1}, reading)
    for powers in sheet.having("multiplier"):
        unread = [label for label in powers.named if not re.fullmatch(r"-?\d", spellings(label)[-1])]
        reading.refuse_labels(sheet, powers, unread, "is not a power of ten.")
        stated = [10.0 ** int(spellings(n)[-1]) if n and n not in unread else None for n in powers.labels]
        factor = powers.spread(stated, pl.Float64)
        scale = factor.set(factor == 1, None).fill_null(scale).fill_null(factor)
    if scale.has_nulls() and column.name in reading.table.summable:
        _check_not_shares(values, titled, reading)
        if not titled & {"persons", *_MULTIPLES}:
            _check_scale_is_plain(sheet, one, values, reading)
    scale = scale.fill_null(max((_MULTIPLES.get(unit, 1) for unit in titled), default=1))
    if scale.n_unique() == 1 and scale[0] != 1:
        reading.pin(scale=scale[0])
    for factor in sorted(set(scale.unique()) - {1}):
        word = next((word for word, size in _MULTIPLES.items() if size == factor), None)
        reading.note("unit-named" if word else "unit", unit=word, factor=factor)
    return values if (scale == 1).all() else (values * scale).round(6)


def _per_person(sheet: Sheet, one: Field, values: pl.Series, column: Column, reading: Reading) -> pl.Series:
    bases = {f"per {10**power}": 10**power for power in range(7)}
    per = _by_row(sheet, bases, reading)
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


def _by_row(sheet: Sheet, sizes: dict[str, int], reading: Reading) -> pl.Series:
    """The size of the unit that each row's own labels give, of those in `sizes`."""
    found = sheet.constant(None, pl.Float64)
    for one in sheet.having("unit", "measure", "across"):
        units = [_units(label or "", one, reading.vocabulary) for label in one.labels]
        own = [max((sizes[unit] for unit in named if unit in sizes), default=None) for named in units]
        found = pl.select(pl.max_horizontal(found, one.spread(own, pl.Float64).alias("own"))).to_series()
    return found


def _units(label: str, one: Field, vocabulary: Vocabulary) -> set[str]:
    """The units in a label. Outside a column of units, a multiple must be worded as a unit."""
    if one.role == "unit":
        named = {unit for text in spellings(label) for unit in vocabulary.mentions("units", text, 2)}
        return named | ({"thousands"} if plain(label) in ("1000", "1 000") else set())
    rates = {unit for unit in vocabulary.mentions("units", label_of(label)) if unit.startswith("per ")}
    return rates | (_stated_units(label_of(label), vocabulary) & _MULTIPLES.keys())


def _stated_units(title: str, vocabulary: Vocabulary) -> set[str]:
    """The units that open a clause of a title, close it, or follow `in`. `Over 20 thousand` has none."""
    found, title = set(), re.sub(r"(?<!\d)['’]000\b", " thousands", title)
    for clause in re.split(r"[()\[\];:]|[.,](?!\d)|\s-\s", title):
        words = plain(clause).split()
        for start, (before, word) in enumerate(pairwise(["", *words])):
            opens = not before or word in ("in", "x", "%") or vocabulary.means("words", before, "within")
            for end in range(start + 1, min(len(words), start + 4) + 1):
                if opens or (end == len(words) and word.isalpha() and not before.isdecimal()):
                    found.add(vocabulary.meaning("units", " ".join(words[start:end])))
    return set(vocabulary.mentions("units", title, 1)) & found  # not `miles` in `square miles`


def _is_no_count(label: str, one: Field, vocabulary: Vocabulary) -> bool:
    units = _units(label, one, vocabulary)
    # A unit such as `persons and percent` is that of a whole table, and does not say which this row is.
    is_mixed = vocabulary.mentions("units", label_of(label))[:2] == ["persons", "per 100"]
    return not is_mixed and any(unit == "other" or unit.startswith("per ") for unit in units)


def _has_percent_sign(one: Field) -> pl.Series:
    texts = one.values if one.values.dtype == pl.String else pl.repeat("", len(one.values), eager=True)
    return texts.str.contains(r"\d\s*%\s*$").fill_null(False)


def _check_not_shares(values: pl.Series, titled: set[str], reading: Reading) -> None:
    """A title may mention percentages beside counts, so the figures must look like them too."""
    bases = [int(unit.removeprefix("per ")) for unit in titled if unit.startswith("per ")]
    is_whole = (values == values.round()).all() and bool(titled & {"persons", *_MULTIPLES})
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
    if any(_stated_units(note, vocabulary) & _MULTIPLES.keys() for note in sheet.notes):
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
