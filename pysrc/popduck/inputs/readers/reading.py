"""What is known while one file is read."""

from collections import defaultdict
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property

import polars as pl

from popduck.inputs.readers.days import NEW_YEAR, Day
from popduck.inputs.readers.findings import Findings
from popduck.inputs.readers.labels.territories import name_forms
from popduck.inputs.readers.vocabulary import Vocabulary
from popduck.inputs.tables import Table
from popduck.study.files import FileOptions


class Gazetteer:
    """The study's territories, by id and by name."""

    def __init__(self, territories: pl.DataFrame) -> None:
        self._territories = territories
        self.level: dict[str, str] = dict(territories.select("territory_id", "level").rows())
        self.parent: dict[str, str | None] = dict(territories.select("territory_id", "parent_id").rows())

    def named(self, name: str) -> list[str]:
        """The ids of the territories with this name."""
        return sorted({key for form in name_forms(name) for key in self._by_name.get(form, ())})

    def nearly_named(self, name: str) -> tuple[str, str] | None:
        """The id and name of a territory whose name this may be a misspelling of."""
        ids = dict(self._territories.select("name", "territory_id").drop_nulls().rows())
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
        for key, name in self._territories.select("territory_id", "name").drop_nulls().rows():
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

    `day` is the month and day on which the study counts its people.
    """

    table: Table
    options: FileOptions
    vocabulary: Vocabulary
    findings: Findings
    stem: str = ""
    known: Gazetteer | None = field(default=None)
    day: Day = NEW_YEAR
