"""Which rows hold the measure that the table asks for."""

import polars as pl

from popduck.errors import some, suggest
from popduck.inputs.readers.days import NEW_YEAR
from popduck.inputs.readers.findings import OtherTableError, UnreadableError
from popduck.inputs.readers.headings import column_of
from popduck.inputs.readers.labels.periods import days_in
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Sheet, label_of, shown, spellings, splits_rows
from popduck.inputs.readers.vocabulary import spaced

_ASIDE = ("value", "flag", "unit", "multiplier", "day", "ignore")


def choose_measure(sheet: Sheet, reading: Reading) -> tuple[Sheet, pl.Series | None]:
    """The rows that hold what the table wants and, if the file says, each one's measure."""
    meanings = None
    for position, one in enumerate(sheet.fields):
        if one.role != "measure" or column_of(one.heading, reading):
            continue
        one = sheet.fields[position]
        meant = {label: _measure(label, reading) for label in one.named}
        taken = _taken(sheet, one, meant, reading)
        if taken is None:
            continue
        reading.note_dropped([n for n in meant if meant[n] and n not in taken], "other_measure")
        if unknown := [shown(label) for label in meant if not meant[label]]:
            reading.note("dropped-unknown", labels=unknown, column=repr(one.called))
        keep = one.is_in([None, *taken])
        if taken:
            meanings = one.spread([meant.get(label or "") for label in one.labels])
        sheet, meanings = sheet.filter(keep), None if meanings is None else meanings.filter(keep)
    if meanings is None and sheet.having("value") and (titled := _titled(sheet, reading)):
        meanings = sheet.constant(titled)
    for one in sheet.having("measure") if meanings is None and reading.table.base else ():
        if len(one.labels) == 1 and "persons" not in reading.vocabulary.mentions(
            "units", one.labels[0] or ""
        ):
            reading.note("one_part", column=one.called, label=shown(one.labels[0]))
    return sheet, meanings


def _titled(sheet: Sheet, reading: Reading) -> str | None:
    """The measure that the options or the titles give. Counts of something else are refused."""
    table, stated = reading.table, reading.options.measure
    wanted = table.measures or table.figure_names
    if stated and stated not in wanted:
        raise UnreadableError(f"{table.name} takes no measure {stated!r}. {suggest(stated, wanted)}")
    # `Mean age of the population` is not the population.
    mentioned = (reading.vocabulary.mentions("measures", title) for title in reading.titles_of(sheet))
    titled = [word for words in mentioned for word in (words[:1] if words[:1] == ["other"] else words)]
    if named := stated or next((meaning for meaning in titled if meaning in wanted), None):
        return named
    if table.summable and table.measures and not sheet.having("measure"):
        if others := set(titled) - {"population", "migrants", "rate", "survey"}:
            what = "shares, averages or changes" if others == {"other"} else min(others - {"other"})
            cause = f"by its title holds {what}, and not counts of {table.name}. Is the title misleading?"
            raise OtherTableError(cause, measure=wanted[0])
        if "population" in titled:
            reading.note("title", measure="population")
    return None


def _taken(sheet: Sheet, one: Field, meant: dict[str, str | None], reading: Reading) -> list[str] | None:
    """The labels to keep, beside the rows that have none. None if the field gives no grounds to choose."""
    table, wanted = reading.table, reading.table.measures
    takes_all = table.has("measure") or len(table.summable) > 1
    found = [meaning for meaning in wanted if meaning in meant.values()][: None if takes_all else 1]
    if found:
        alike = ([label for label in meant if meant[label] == meaning] for meaning in found)
        return [label for labels in alike for label in _plainest(sheet, one, labels, reading)]
    if None in one.labels and not one.heading:
        return []
    if wanted and any(meant.values()) and set(meant.values()) != {"population"}:
        raise OtherTableError(f"holds {some(map(shown, meant))}, not {table.name.replace('_', ' ')}.")
    if len(meant) > 1 and not one.heading and not any(meant.values()):
        cause = f"has several measures: {some(map(shown, meant))}."
        raise UnreadableError(cause, select=f'"{one.called}=LABEL"')
    return None


def _plainest(sheet: Sheet, one: Field, labels: list[str], reading: Reading) -> list[str]:
    """Of labels that compete for the same cells, the one that is the measure and nothing more."""
    if len(labels) == 1:
        return labels
    own = {other.number: other for other in sheet.filter(one.is_in(labels)).fields}
    if not splits_rows(own.pop(one.number), [other for other in own.values() if other.role not in _ASIDE]):
        return labels
    vocabulary, ranks = reading.vocabulary, list[list[str]]([[], [], []])
    for label in labels:
        text = spaced(label_of(label))
        core = " ".join(word for word in text.split() if not vocabulary.is_total(word))
        if days := days_in(text, vocabulary):
            ranks[2] += [label] * (days == {reading.day or NEW_YEAR})
        elif vocabulary.meaning("measures", text) or vocabulary.meaning("measures", core):
            ranks[not vocabulary.meaning("measures", text)].append(label)
    return next((best for best in (ranks[0] or ranks[1], ranks[2]) if len(best) == 1), labels)


def _measure(label: str, reading: Reading) -> str | None:
    """A share, a change or a density of something is not that thing."""
    words = (reading.vocabulary.mentions("measures", spaced(text), 2) for text in spellings(label))
    mentioned = [word for own in words for word in own if word != "survey"]
    return "other" if "other" in mentioned else next(iter(mentioned), None)
