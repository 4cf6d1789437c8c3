"""What a column's heading says that it holds."""

import re
from collections.abc import Sequence

from popduck.inputs.readers.labels.numbers import is_missing, is_number
from popduck.inputs.readers.labels.periods import is_period, serial_date
from popduck.inputs.readers.labels.territories import LEVELS
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import spellings
from popduck.inputs.readers.vocabulary import plain, spaced
from popduck.study.files import FileOptions

PLACE_ROLES = (*LEVELS, "territory", "code", "name", "check_digit")

_COLUMN_ROLES = {
    "territory_id": "territory",
    "origin_id": "origin",
    "destination_id": "destination",
    "year": "period",
    "mother_age": "age",
}
_WITHIN_HEADINGS = (
    *("birth_year", "cohort_age", "origin", "destination", "group", "part", "sex", "age", "month"),
    *(*LEVELS, "period", "measure", "unit", "territory", "code", "name"),
)
"""The roles that a word in a longer heading can give. The first one mentioned in this order wins."""


def column_of(heading: str, reading: Reading) -> str | None:
    """The table's column that the heading names, to the letter or by the file's options."""
    text = plain(spellings(heading)[0])
    renamed = {plain(old): new for old, new in reading.options.columns.items()}
    names = [column.name for column in reading.table.columns] + ["cohort_age"] * reading.table.cohorts
    stated = next(filter(None, (renamed.get(plain(one)) for one in spellings(heading))), None)
    return stated or next((name for name in names if plain(name) == text), None)


def role_of(heading: str, reading: Reading, loosely: bool = True) -> str | None:
    """A column of the table, or a role of the `columns` vocabulary. `loosely` looks inside long headings."""
    if column := column_of(heading, reading):
        return _COLUMN_ROLES.get(column, column)
    vocabulary = reading.vocabulary
    texts = [re.sub(r"\(.*?\)|( \d)+$", "", text) for text in spellings(heading)]
    for text in (*spellings(heading), *texts):
        if meaning := vocabulary.meaning("columns", text):
            return meaning
    if not loosely:
        return None
    if vocabulary.is_note(texts[0]):
        return "ignore"
    mentioned = {meaning for text in texts for meaning in vocabulary.mentions("columns", spaced(text))}
    role = next((role for role in _WITHIN_HEADINGS if role in mentioned), None)
    return "territory" if role in LEVELS and len(mentioned & set(LEVELS)) > 1 else role


def figure_of(heading: str, reading: Reading) -> str | None:
    """The table's figure that the heading names to the letter."""
    column = column_of(heading, reading)
    return column if column in [figure.name for figure in reading.table.figures] else None


def is_count(heading: str, labels: Sequence[str], reading: Reading) -> bool:
    """Whether a heading of several meanings, such as `Nombre` or `Data`, here stands over figures."""
    vocabulary = reading.vocabulary
    if column_of(heading, reading) or not vocabulary.means("columns", heading, "value") or not labels:
        return False
    is_date = vocabulary.means("columns", heading, "period")
    return all(is_number(label) or is_missing(label, vocabulary) for label in labels) and not (
        is_date and all(is_period(label, vocabulary) or serial_date(label) for label in labels)
    )


def numbers_named(options: FileOptions) -> set[int]:
    """The columns that the options call by number, as in `#3`."""
    names = (*options.columns, *options.labels, *options.select, *options.sum, *options.drop)
    return {int(found[1]) for name in names if (found := re.match(r"#(\d{1,6})(:|$)", name))}
