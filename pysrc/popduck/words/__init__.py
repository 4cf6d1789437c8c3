"""What popduck says in notes, the report and the workbook, in a folder for each language."""

import tomllib
from collections.abc import Sequence
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

from babel.dates import format_skeleton

from popduck.errors import Fault, PopduckError, suggest

LANGUAGES = ("en", "es", "ca", "gl")

Words = dict[str, Any]


@cache
def words(language: str) -> Words:
    """Every text, by group and key. The folder has a file for each subject, and a group may span files."""
    if language not in LANGUAGES:
        cause = f"there is no translation into {language!r}. {suggest(language, LANGUAGES)}"
        raise PopduckError(Fault("", "--language", cause))
    said: Words = {}
    for file in sorted(Path(__file__).with_name(language).glob("*.toml")):
        for group, texts in tomllib.loads(file.read_text("utf-8")).items():
            said[group] = said[group] | texts if group in said else texts
    return said


def day_in_words(day: Sequence[int], said: Words | None = None) -> str:
    """A month and a day, as in `1 January`. By default, in English."""
    return format_skeleton("MMMMd", date(2000, day[0], day[1]), locale=(said or words("en"))["dates"])
