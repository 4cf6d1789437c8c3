"""What a column's heading says that it holds."""

import re
from collections.abc import Sequence

from popduck.inputs.readers.labels.numbers import is_figure
from popduck.inputs.readers.labels.periods import is_period, serial_date
from popduck.inputs.readers.labels.territories import LEVELS
from popduck.inputs.readers.reading import Reading
from popduck.inputs.readers.sheet import coded, label_of, spellings
from popduck.inputs.readers.vocabulary import plain, spaced

PLACE_ROLES = (*LEVELS, "territory", "code", "name", "check_digit")

_COLUMN_ROLES = {
    "territory_id": "territory",
    "origin_id": "origin",
    "destination_id": "destination",
    "year": "period",
    "mother_age": "age",
    "figures": "value",
}
ROLES = (
    *(*PLACE_ROLES, "origin", "destination", "year", "month", "quarter", "day", "sex", "age", "cohort_age"),
    *("birth_year", "age_definition", "group", "part", "measure", "unit", "multiplier", "figures", "flag"),
    "ignore",
)
"""What a column may be declared to hold, besides the table's own columns."""
_WITHIN_HEADINGS = (
    *("birth_year", "cohort_age", "origin", "destination", "group", "part", "sex", "age", "month"),
    *(*LEVELS, "period", "measure", "unit", "territory", "code", "name"),
)
"""The roles that a word in a longer heading can give. The first one mentioned in this order wins."""


def declared(heading: str, reading: Reading) -> str | None:
    """What the option `columns` says that the column with this heading or number holds."""
    return next(filter(None, (reading.declared.get(plain(text)) for text in spellings(heading)[::-1])), None)


def role_called(meaning: str, reading: Reading) -> str | None:
    """The role that a user means by a word, in the option `columns`."""
    if reading.table.has(meaning) or meaning in (*ROLES, *_COLUMN_ROLES):
        return _COLUMN_ROLES.get(meaning, meaning)
    return reading.vocabulary.meaning("columns", meaning)


def column_of(heading: str, reading: Reading) -> str | None:
    """The table's column that the heading names, to the letter or by the file's options."""
    names = [column.name for column in reading.table.columns] + ["cohort_age"] * reading.table.cohorts
    text, stated = plain(label_of(heading)), declared(heading, reading)
    if stated and plain(stated) != text:
        return stated if stated in names and stated not in ("sex", "age", "year") else None
    return next((name for name in names if plain(name) == text), None)


def role_of(heading: str, reading: Reading, loosely: bool = True) -> str | None:
    """A column of the table, or a role of the `columns` vocabulary. `loosely` looks inside long headings."""
    if column := declared(heading, reading) or column_of(heading, reading):
        return role_called(column, reading)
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
    return column if column in reading.table.figure_names else None


def is_count(heading: str, labels: Sequence[str], reading: Reading) -> bool:
    """Whether a heading of several meanings, such as `Nombre` or `Data`, here stands over figures."""
    vocabulary = reading.vocabulary
    is_named = declared(heading, reading) or column_of(heading, reading)
    if is_named or not labels or not vocabulary.means("columns", heading, "value"):
        return False
    is_date = vocabulary.means("columns", heading, "period")
    are_dates = is_date and all(is_period(label, vocabulary) or serial_date(label) for label in labels)
    return not are_dates and all(is_figure(label, vocabulary) for label in labels)


def with_number(heading: str, number: int, reading: Reading) -> str:
    """The heading, made to answer to the column's number if the option `columns` calls it so."""
    return coded(f"#{number}", label_of(heading)) if plain(f"#{number}") in reading.declared else heading
