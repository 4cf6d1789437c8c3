"""What is known while one file is read."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property

import polars as pl

from popduck.inputs.readers.days import Day
from popduck.inputs.readers.findings import Findings, firsts
from popduck.inputs.readers.labels.territories import name_forms
from popduck.inputs.readers.sheet import Field, Sheet, shown
from popduck.inputs.readers.vocabulary import Vocabulary, built_in, plain
from popduck.inputs.tables import Table
from popduck.study.files import FileOptions
from popduck.words.notes import Phrase


class Gazetteer:
    """The study's territories, by id and by name."""

    def __init__(self, territories: pl.DataFrame) -> None:
        self._territories = territories
        self.level: dict[str, str] = dict(territories.select("territory_id", "level").rows())
        self.parent: dict[str, str | None] = dict(territories.select("territory_id", "parent_id").rows())
        self.name: dict[str, str] = dict(territories.select("territory_id", "name").drop_nulls().rows())

    def named(self, name: str) -> list[str]:
        """The ids of the territories with this name."""
        return sorted({key for form in name_forms(name) for key in self._by_name.get(form, ())})

    def nearly_named(self, name: str) -> tuple[str, str] | None:
        """The id and name of a territory whose name this may be a misspelling of."""
        ids = {name: key for key, name in self.name.items()}
        return next(((ids[near], near) for near in get_close_matches(name, ids, 1, 0.75)), None)

    def with_zeros(self, code: str) -> list[str]:
        """The ids that a spreadsheet would have shortened to `code`."""
        found = self._by_number.get(code.lstrip("0"), []) if code.isdecimal() else []
        return [key for key in found if len(key) > len(code)]

    @cached_property
    def whole_parent(self) -> dict[str, str]:
        """The parent of each territory, unless its listed territories do not cover it."""
        partial = set(self._territories.filter("partial")["territory_id"])
        return {key: parent for key, parent in self.parent.items() if parent and parent not in partial}

    @cached_property
    def _by_name(self) -> dict[str, list[str]]:
        ids = defaultdict(list)
        for key, name in self.name.items():
            for form in name_forms(name):
                ids[form].append(key)
        return ids

    @cached_property
    def _by_number(self) -> dict[str, list[str]]:
        ids = defaultdict(list)
        for key in filter(str.isdecimal, self.level):
            ids[key.lstrip("0")].append(key)
        return ids


@dataclass(frozen=True)
class Reading:
    """`stem` is the file's name without its endings. `known` is None where there is no study.

    `day` is the month and day on which the study counts its people, if there is one.
    """

    table: Table
    findings: Findings
    options: FileOptions = field(default_factory=FileOptions)
    vocabulary: Vocabulary = field(default_factory=built_in)
    stem: str = ""
    known: Gazetteer | None = None
    day: Day | None = None
    is_spanish: bool = False

    @property
    def is_stock(self) -> bool:
        """Whether the table counts people, households or homes on a day."""
        table = self.table
        return table.stock or table.plans in ("homes", "residents") or "households" in table.measures

    def note(self, wording: str, /, **facts: object) -> None:
        """Record something about the file."""
        self.findings.note(wording, **facts)

    def pin(self, **options: object) -> None:
        """Record the options that would state what has just been worked out."""
        self.findings.pins[-1].update(options)

    def note_dropped(self, labels: Collection[str | None], why: str, **figures: object) -> None:
        """Say that the rows with these labels are left out. `why` is a term of the catalogue."""
        if labels:
            self.note("dropped", labels=[*map(shown, labels)], why=Phrase(why, **figures))

    def refuse_labels(self, sheet: Sheet, one: Field, labels: Collection[str | None], cause: str) -> None:
        """Refuse each of these labels where it first stands. The message is the label, then the `cause`."""
        if labels:
            rows = pl.DataFrame({"label": one.texts, "place": sheet.places}).filter(one.is_in(labels))
            self.findings.refuse_rows(
                firsts(rows, "label"),
                lambda row: f"{shown(row['label']) if row['label'] else one.called} {cause}",
            )

    def titles_of(self, sheet: Sheet) -> list[str]:
        """The titles that are not a source, a comment or a date of revision."""
        return [title for title in sheet.titles if not self.vocabulary.is_note(title)]

    @cached_property
    def declared(self) -> dict[str, str]:
        """The option `columns` by plain heading or number, with each range such as `#4-#9` spelt out."""
        found: dict[str, str] = {}
        for name, meaning in self.options.columns.items():
            span = re.fullmatch(r"#(\d{1,5}) ?- ?#?(\d{1,5})", name)
            names = [f"#{n}" for n in range(int(span[1]), int(span[2]) + 1)] if span else [name]
            found |= dict.fromkeys(map(plain, names), meaning)
        return found
