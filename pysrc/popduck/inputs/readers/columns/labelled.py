"""Reports on labels, each at the first place where it stands."""

from collections.abc import Callable, Collection

import polars as pl

from popduck.inputs.readers.findings import firsts
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import Field, Sheet, shown
from popduck.words.notes import Phrase


def refuse_labels(
    sheet: Sheet, one: Field, labels: Collection[str | None], cause: Callable[[str], str], reading: Reading
) -> None:
    """Refuse each of these labels. `cause` is given the label as it should be quoted."""
    if labels:
        rows = pl.DataFrame({"label": one.spread(one.labels, pl.String), "place": sheet.places})
        rows = firsts(rows.filter(one.where(lambda label: label in labels)), "label")
        reading.findings.refuse_rows(rows, lambda row: cause(shown(row["label"])))


def note_dropped(labels: Collection[str | None], why: str, reading: Reading, **figures: object) -> None:
    """Say that the rows with these labels are left out. `why` is a term of the catalogue."""
    if labels:
        reading.findings.note("dropped", labels=[*map(shown, labels)], why=Phrase(why, **figures))
