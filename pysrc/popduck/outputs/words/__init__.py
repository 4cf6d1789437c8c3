"""What the report and the workbook say, with a file for each language."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from popduck.errors import PopduckError, Problem, suggest
from popduck.inputs.readers.days import Day

LANGUAGES = ("en", "es", "ca", "gl")

Words = dict[str, Any]


@cache
def words(language: str) -> Words:
    """Every text, by group and key."""
    if language not in LANGUAGES:
        cause = f"there is no translation into {language!r}. {suggest(language, LANGUAGES)}"
        raise PopduckError(Problem("", "--language", cause))
    return tomllib.loads(Path(__file__).with_name(f"{language}.toml").read_text("utf-8"))


def day_in_words(day: Day, said: Words) -> str:
    """A day of the year, such as `1 January`."""
    return f"{day[1]} {said['page']['months'].split(', ')[day[0] - 1]}"
