"""Collects what is wrong with the input, and what was assumed about it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import polars as pl

from popduck.errors import PopduckError, Problem

Severity = Literal["filled", "repaired", "suspicious", "info"]
Row = Mapping[str, Any]

MOST_PROBLEMS = 10
"""Rows listed for one kind of fault in one file. The rest are counted."""

MOST_NOTES = 1000
"""Notes of one kind on one file, beyond which a single note stands for them all."""


class Note(NamedTuple):
    """Something assumed, dropped, filled in or found suspicious."""

    severity: Severity
    kind: str
    input_table: str
    file: str
    place: str | None
    territory_id: str | None
    year: int | None
    message: str


class UnreadableError(Exception):
    """A fault that stops the reading of a file. `Findings.catching` adds the file's name."""

    def __init__(self, cause: str, place: str = "") -> None:
        super().__init__(cause)
        self.cause, self.place = cause, place


@dataclass(frozen=True)
class Findings:
    """Problems and notes, filed under a table and a file. Copies made by `replace` share the lists.

    `mapping` has lines that say what each sheet and column was taken for, if anyone has asked.
    """

    table: str = ""
    file: str = ""
    problems: list[Problem] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    mapping: list[str] | None = None

    def refuse(self, cause: str, place: str = "") -> None:
        """Record a fault, and carry on."""
        self.problems.append(Problem(self.file, place, cause))

    def note(self, kind: str, message: str, severity: Severity = "info", place: str | None = None) -> None:
        """Record something about the file as a whole."""
        self.notes.append(Note(severity, kind, self.table, self.file, place, None, None, message))

    def refuse_rows(self, rows: pl.DataFrame, cause: Callable[[Row], str]) -> None:
        """Record a fault in each of `rows`, which have a `place` and perhaps a `file`."""
        for file, own in self._by_file(rows):
            self.problems.extend(
                Problem(file, row["place"], cause(row)) for row in own.head(MOST_PROBLEMS).to_dicts()
            )
            if own.height > MOST_PROBLEMS:
                more = f"{own.height - MOST_PROBLEMS:,} more like the last."
                self.problems.append(Problem(file, f"from {own['place'][MOST_PROBLEMS]}", more))

    def note_rows(
        self, rows: pl.DataFrame, severity: Severity, kind: str, message: Callable[[Row], str]
    ) -> None:
        """Record a note on each of `rows`, or one for each file where there are many."""
        for file, own in self._by_file(rows):
            many = own.height > MOST_NOTES
            for row in own.head(1 if many else MOST_NOTES).to_dicts():
                about = (None, None) if many else (row.get("territory_id"), row.get("year"))
                text = f"{own.height:,} cases. The first: {message(row)}" if many else message(row)
                self.notes.append(Note(severity, kind, self.table, file, row["place"], *about, text))

    @contextmanager
    def catching(self, within: str = "") -> Iterator[None]:
        """Record the fault that ends a block, so that other files and sheets are still read."""
        try:
            yield
        except UnreadableError as error:
            self.refuse(error.cause, error.place or within)
        except PopduckError as error:
            self.problems.extend(error.problems)

    def _by_file(self, rows: pl.DataFrame) -> Iterator[tuple[str, pl.DataFrame]]:
        if "file" not in rows.columns:
            yield self.file, rows
            return
        for (file,), own in rows.group_by("file", maintain_order=True):
            yield str(file), own


def in_brief(notes: Iterable[Note]) -> Iterator[str]:
    """Lines for a terminal: the first three notes of each kind on each file, and a count of the rest."""
    kinds: dict[tuple[str, str], list[Note]] = {}
    for note in dict.fromkeys(notes):
        kinds.setdefault((note.file, note.kind), []).append(note)
    for alike in kinds.values():
        shown = alike if len(alike) <= 4 or alike[0].place is None else alike[:3]
        yield from (
            f"{note.severity}: {Problem(note.file, note.place or '', note.message)}" for note in shown
        )
        if len(shown) < len(alike):
            yield f"{alike[0].severity}: {alike[0].file}: {len(alike) - len(shown):,} more like the last."


def option(name: str, value: str) -> str:
    """How to set a reading option, for use in a message."""
    return f"--{name.replace('_', '-')} {value}".rstrip() + f" (`{name}` under [files] in study.toml)"
