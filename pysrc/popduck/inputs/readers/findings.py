"""Collects what is wrong with the input, and what was assumed about it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from popduck.errors import Fault, PopduckError
from popduck.words.notes import Note, Phrase, note

Row = Mapping[str, Any]

MOST_PROBLEMS = 10
"""Rows listed for one kind of fault in one file. The rest are counted."""

MOST_NOTES = 1000
"""Notes of one kind on one file, beyond which a single note stands for them all."""


class UnreadableError(Exception):
    """A fault that stops the reading of a file. `cures` are options that would settle it, with examples."""

    def __init__(self, cause: str, place: str = "", /, **cures: str) -> None:
        advice = " or ".join(str(option(name, value)) for name, value in cures.items())
        self.cause, self.place = f"{cause} Give {advice}." if cures else cause, place
        super().__init__(self.cause)


class OtherTableError(UnreadableError):
    """A table of something else, or a page of notes. Among other sheets it is merely left out."""


@dataclass(frozen=True)
class Findings:
    """Problems and notes, filed under a table and a file. Copies made by `replace` share the lists.

    If anyone has asked, `mapping` has lines that say what each sheet and column was taken for, and `pins`
    has the options that would state it: first the file's, and then each table's.
    """

    table: str = ""
    file: str = ""
    problems: list[Fault] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    mapping: list[str] | None = None
    pins: list[dict[str, Any]] = field(default_factory=lambda: [{}])

    def refuse(self, cause: str, place: str = "") -> None:
        """Record a fault, and carry on."""
        self.problems.append(Fault(self.file, place, cause))

    def note(self, wording: str, /, **facts: Any) -> None:
        """Record something about the file as a whole, or about a `place` in it."""
        self.notes.append(note(wording, **{"input_table": self.table, "file": self.file} | facts))

    def refuse_rows(self, rows: pl.DataFrame, cause: str | Callable[[Row], str]) -> None:
        """Record a fault in each of `rows`, which have a `place` and perhaps a `file`.

        A `cause` that is text has blanks for their columns.
        """
        for file, own in self._by_file(rows):
            for row in own.head(MOST_PROBLEMS).to_dicts():
                said = cause(row) if callable(cause) else cause.format_map(row)
                self.problems.append(Fault(file, row["place"], said))
            if own.height > MOST_PROBLEMS:
                more = f"{own.height - MOST_PROBLEMS:,} more like the last."
                self.problems.append(Fault(file, f"from {own['place'][MOST_PROBLEMS]}", more))

    def note_rows(self, rows: pl.DataFrame, wording: str, /, **figures: Callable[[Row], Any]) -> None:
        """Record a note on each of `rows`, or one for each file where there are many.

        The figures are its columns, and what each of `figures` makes of it.
        """
        for file, own in self._by_file(rows):
            many = {"cases": own.height, "territory_id": None, "year": None} if len(own) > MOST_NOTES else {}
            for row in own.head(1 if many else MOST_NOTES).to_dicts():
                made = {name: make(row) for name, make in figures.items()}
                self.note(wording, **row | made | many | {"file": file, "projection": None, "scenario": None})

    @contextmanager
    def catching(self, within: str = "") -> Iterator[None]:
        """Record the fault that ends a block, so that other files and sheets are still read."""
        try:
            yield
        except UnreadableError as error:
            self.refuse(error.cause, error.place or within)
        except PopduckError as error:
            self.problems.extend(error.problems)

    def _by_file(self, rows: pl.DataFrame) -> Iterable[tuple[str, pl.DataFrame]]:
        files = rows.partition_by("file") if "file" in rows.columns else []
        return [(own["file"][0], own) for own in files] or [(self.file, rows)]


def firsts(rows: pl.DataFrame, *keys: str) -> pl.DataFrame:
    """The first row with each value of the keys, which is where a fault is reported."""
    return rows.unique(keys, keep="first", maintain_order=True)


def problems_in(rows: pl.DataFrame, cause: str, most: int = MOST_PROBLEMS, **more: object) -> list[Fault]:
    """A fault at each of the first rows. `cause` has blanks for their columns and for `more`."""
    return [
        Fault(row["file"], row["place"], cause.format(**row | more)) for row in rows.head(most).to_dicts()
    ]


def as_rows(notes: Iterable[Note]) -> pl.DataFrame:
    """The notes as a table."""
    schema = dict.fromkeys(Note._fields, pl.String) | {"year": pl.Int32}
    return pl.DataFrame(list(notes), schema, orient="row")


def in_brief(notes: Iterable[Note]) -> Iterator[str]:
    """Lines for a terminal: the first three notes of each kind on each file, and a count of the rest."""
    kinds: dict[tuple[str | None, str], list[Note]] = {}
    for one in dict.fromkeys(notes):
        kinds.setdefault((one.file, one.kind), []).append(one)
    for (file, _), alike in kinds.items():
        shown = alike if len(alike) <= 4 or alike[0].place is None else alike[:3]
        yield from (f"{one.severity}: {Fault(file or '', one.place or '', one.message)}" for one in shown)
        if len(shown) < len(alike):
            yield f"{alike[0].severity}: {file}: {len(alike) - len(shown):,} more like the last."


def option(name: str, value: str) -> Phrase:
    """How to set a reading option, for use in a message."""
    return Phrase("option", flag=f"--{name.replace('_', '-')} {value}".rstrip(), key=name)
