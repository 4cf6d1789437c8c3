"""Which rows hold the measure that the table asks for."""

import polars as pl

from popduck.errors import some
from popduck.inputs.readers.columns.labelled import note_dropped
from popduck.inputs.readers.findings import UnreadableError, option
from popduck.inputs.readers.headings import column_of
from popduck.inputs.readers.labels.periods import days_in
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Sheet, shown, spellings, splits_rows
from popduck.inputs.readers.vocabulary import spaced

_ABOUT_FIGURES = ("value", "flag", "unit", "multiplier", "day", "ignore")


def choose_measure(sheet: Sheet, reading: Reading) -> tuple[Sheet, pl.Series | None]:
    """The rows that hold what the table wants and, if the file says, each one's measure."""
    wanted, meanings = reading.table.measures, None
    for position, one in enumerate(sheet.fields):
        if one.role != "measure" or column_of(one.heading, reading):
            continue
        one = sheet.fields[position]
        meant = {label: _measure(label, reading) for label in one.named}
        taken = _taken(sheet, one, meant, reading)
        if taken is None:
            continue
        note_dropped([label for label in meant if label not in taken], "other_measure", reading)
        keep = one.spread([label is None or label in taken for label in one.labels], pl.Boolean)
        if taken:
            meanings = one.spread([meant.get(label or "") for label in one.labels], pl.String)
        sheet, meanings = sheet.filter(keep), None if meanings is None else meanings.filter(keep)
    if meanings is None and wanted and sheet.having("value"):
        titled = [
            meaning for title in sheet.titles for meaning in reading.vocabulary.mentions("measures", title)
        ]
        if named := [meaning for meaning in titled if meaning in wanted]:
            meanings = pl.repeat(named[0], len(sheet.places), dtype=pl.String, eager=True)
        elif others := [meaning for meaning in titled if meaning not in ("other", "rate")]:
            reading.findings.note("title", measure=others[0].replace("_", " "))
    return sheet, meanings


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
        raise UnreadableError(f"holds {some(map(shown, meant))}, not {table.name.replace('_', ' ')}.")
    if len(meant) > 1 and not one.heading and not any(meant.values()):
        cure = option("select", f'"{one.called}={spellings(one.named[0])[0]}"')
        raise UnreadableError(f"has several measures: {some(map(shown, meant))}. Choose one with {cure}.")
    return None


def _plainest(sheet: Sheet, one: Field, labels: list[str], reading: Reading) -> list[str]:
    """Of labels that compete for the same cells, the one that is the measure and nothing more."""
    if len(labels) == 1:
        return labels
    own = sheet.filter(one.where(labels.__contains__))
    others = [
        other for other in own.fields if other.number != one.number and other.role not in _ABOUT_FIGURES
    ]
    if not splits_rows(next(other for other in own.fields if other.number == one.number), others):
        return labels
    vocabulary, texts = reading.vocabulary, {label: spellings(label)[0] for label in labels}
    days = {label: days_in(text, vocabulary) for label, text in texts.items()}
    cores = {
        label: " ".join(word for word in spaced(text).split() if not vocabulary.is_total(word))
        for label, text in texts.items()
    }
    exact = [
        label for label in labels if not days[label] and vocabulary.meaning("measures", spaced(texts[label]))
    ]
    bare = exact or [
        label for label in labels if not days[label] and vocabulary.meaning("measures", cores[label])
    ]
    on_the_day = [label for label in labels if days[label] == {reading.day}]
    return next((best for best in (bare, on_the_day) if len(best) == 1), labels)


def _measure(label: str, reading: Reading) -> str | None:
    """A share, a change or a density of something is not that thing."""
    vocabulary = reading.vocabulary
    mentioned = [
        word for text in spellings(label) for word in vocabulary.mentions("measures", spaced(text), 2)
    ]
    return "other" if "other" in mentioned else next(iter(mentioned), None)
