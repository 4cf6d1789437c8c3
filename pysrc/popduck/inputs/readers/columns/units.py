"""What the figures of each row are counted in: persons, thousands, or so many per thousand."""

import re

import polars as pl

from popduck.errors import some
from popduck.inputs.readers.columns.labelled import note_dropped, refuse_labels
from popduck.inputs.readers.findings import UnreadableError, option
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Sheet, shown, spellings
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
        note_dropped(others, "no_count", reading)
        sheet = sheet.filter(~one.where(others.__contains__))
    for one in sheet.having("value", *reading.table.summable)[:1]:
        if (is_share := _has_percent_sign(one)).any():
            if is_share.sum() == one.values.count():
                raise _no_counts("percentages", reading)
            reading.findings.note("dropped-percentages", place=sheet.places.filter(is_share)[0])
            sheet = sheet.filter(~is_share)
    return sheet


def in_persons(sheet: Sheet, one: Field, values: pl.Series, column: Column, reading: Reading) -> pl.Series:
    """Rates per person, and counts in persons. A row's own unit outranks that of the titles."""
    if column.kind in ("rate", "probability"):
        return _per_person(sheet, one, values, column, reading)
    if column.kind != "count" and column.name not in reading.table.summable:
        return values
    titled = {unit for title in _titles(sheet, reading) for unit in _stated_units(title, reading.vocabulary)}
    scale = _by_row(sheet, _MULTIPLES | {"persons": 1}, reading)
    for powers in sheet.having("multiplier"):
        unread = [label for label in powers.named if not re.fullmatch(r"-?\d", spellings(label)[-1])]
        refuse_labels(sheet, powers, unread, lambda label: f"{label} is not a power of ten.", reading)
        stated = [10.0 ** int(spellings(n)[-1]) if n and n not in unread else None for n in powers.labels]
        factor = powers.spread(stated, pl.Float64)
        scale = factor.set(factor == 1, None).fill_null(scale).fill_null(factor)
    if scale.has_nulls() and column.name in reading.table.summable:
        _check_not_shares(values, titled, reading)
        if not titled & _MULTIPLES.keys() and not sheet.having("measure"):
            _check_not_averages(values, _titles(sheet, reading), reading)
    scale = scale.fill_null(max((_MULTIPLES.get(unit, 1) for unit in titled), default=1))
    for factor in sorted(set(scale.unique()) - {1}):
        word = next((word for word, size in _MULTIPLES.items() if size == factor), None)
        reading.findings.note("unit-named" if word else "unit", unit=word, factor=factor)
    return values if (scale == 1).all() else (values * scale).round(6)


def _per_person(sheet: Sheet, one: Field, values: pl.Series, column: Column, reading: Reading) -> pl.Series:
    bases = {f"per {10**power}": 10**power for power in range(7)}
    per = _by_row(sheet, bases, reading)
    if reading.options.per:
        per = per.clear(len(per)).fill_null(reading.options.per)
    per = per.set(_has_percent_sign(one), 100)
    if per.has_nulls():
        mentioned = (reading.vocabulary.mentions("units", title) for title in _titles(sheet, reading))
        titled = {bases[unit] for units in mentioned for unit in units if unit in bases}
        if len(titled) > 1:
            raise UnreadableError(
                f"its titles give several units. Say which applies with {option('per', 'N')}."
            )
        per = per.fill_null(
            next(iter(titled), None) or _evident_base(sheet, values.filter(per.is_null()), column, reading)
        )
    for base in sorted(set(per.unique()) - {1}):
        reading.findings.note("unit-rates", base=base, option=option("per", "N"))
    return values / per


def _by_row(sheet: Sheet, sizes: dict[str, int], reading: Reading) -> pl.Series:
    """The size of the unit that each row's own labels give, of those in `sizes`."""
    found = pl.repeat(None, len(sheet.places), dtype=pl.Float64, eager=True)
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
    text = spellings(label)[0]
    return {u for u in vocabulary.mentions("units", text) if u.startswith("per ")} | (
        _stated_units(text, vocabulary) & _MULTIPLES.keys()
    )


def _stated_units(title: str, vocabulary: Vocabulary) -> set[str]:
    """The units that open a clause of a title, close it, or follow `in`. `Over 20 thousand` has none."""
    found = set()
    for clause in re.split(r"[()\[\];:]|[.,](?!\d)|\s-\s", title):
        words = plain(clause).split()
        for start in range(len(words)):
            for end in range(start + 1, min(len(words), start + 4) + 1):
                if unit := vocabulary.meaning("units", " ".join(words[start:end])):
                    before = words[start - 1] if start else ""
                    closes = end == len(words) and words[start].isalpha() and not before.isdecimal()
                    if (
                        not before
                        or closes
                        or vocabulary.means("words", before, "within")
                        or words[start] in ("in", "x", "%")
                    ):
                        found.add(unit)
    return found & set(vocabulary.mentions("units", title, 1))  # not `miles` in `square miles`


def _is_no_count(label: str, one: Field, vocabulary: Vocabulary) -> bool:
    units = _units(label, one, vocabulary)
    # A unit such as `persons and percent` is that of a whole table, and does not say which this row is.
    is_mixed = vocabulary.mentions("units", spellings(label)[0])[:2] == ["persons", "per 100"]
    return not is_mixed and any(unit == "other" or unit.startswith("per ") for unit in units)


def _has_percent_sign(one: Field) -> pl.Series:
    if one.values.dtype != pl.String:
        return pl.repeat(False, len(one.values), eager=True)
    return one.values.str.contains(r"\d\s*%\s*$").fill_null(False)


def _check_not_shares(values: pl.Series, titled: set[str], reading: Reading) -> None:
    """A title may mention percentages beside counts, so the figures must look like them too."""
    bases = [int(unit.removeprefix("per ")) for unit in titled if unit.startswith("per ")]
    is_whole = (values == values.round()).all() and bool(titled & {"persons", *_MULTIPLES})
    if bases and values.count() and (values <= max(bases)).all() and not is_whole:
        raise _no_counts(f"figures per {max(bases):,}, by its title", reading)


def _check_not_averages(values: pl.Series, titles: list[str], reading: Reading) -> None:
    """Fractions under a title such as `Mean age of the population` are not people."""
    for title in titles:
        if meanings := reading.vocabulary.mentions("measures", title):
            if meanings[0] == "other" and (values != values.round()).any():
                raise _no_counts(f"fractions under the title {shown(title)}", reading)
            return


def _no_counts(what: str, reading: Reading) -> UnreadableError:
    return UnreadableError(
        f"holds {what}, where {reading.table.name} needs counts. Download the absolute figures."
    )


def _titles(sheet: Sheet, reading: Reading) -> list[str]:
    return [title for title in sheet.titles if not reading.vocabulary.is_note(title)]


def _evident_base(sheet: Sheet, values: pl.Series, column: Column, reading: Reading) -> int:
    """1,000 where the figures are impossible per person, and like any published table per thousand."""
    given, rates = values.filter(values > 0).sort(), reading.table.rates
    if not rates or given.is_empty() or (column.kind == "probability" and not sheet.having("value")):
        return 1
    return 1000 if rates.look_per_thousand(given[-1], given[len(given) // 2]) else 1
