"""`[files."NAME"]`: what a data file does not say about itself."""

import codecs
import re
from datetime import date
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, field_validator

from popduck.study.section import Positive, Section, Year


def _as_rows(given: int | str) -> str:
    found = re.fullmatch(r"([1-9]\d{0,8})(?:-([1-9]\d{0,8})?)?", text := str(given).replace(" ", ""))
    if not found or int(found[2] or found[1]) < int(found[1]):
        raise ValueError(f'give a row or a range of rows, as in 3, "3-4" or "6-", not {given!r}.')
    return text


Rows = Annotated[str, BeforeValidator(_as_rows)]


def row_range(rows: str) -> tuple[int, int | None]:
    """The first and last of some `Rows`. The last is None if they run to the end."""
    first, dash, last = rows.partition("-")
    return int(first), int(last or first) if last or not dash else None


class TableOptions(Section):
    """One of several tables in a file. It takes the file's options, and may change these."""

    year: Year | None = None
    """The year of the figures, if the file gives none. If it has several, the one to keep."""
    territory: str | None = None
    """The territory's code, if the file gives none. If it has several, the one to keep."""
    sex: Literal["male", "female", "both"] | None = None
    """The sex, if the file gives none. If it has both, the one to keep. `"both"` overrules a title."""
    source: str | None = None
    """The population's source, if the file gives none. If it has several, the one to keep. For
    `boundaries`, the map's credit.
    """
    scenario: str | None = None
    """The scenario, if the file gives none. If it has several, the one to keep."""
    projection: str | None = None
    """A published projection's name, if the file gives none. If it has several, the one to keep."""
    subgroup: str | None = None
    """The subgroup, if the file gives none. If it has several, the one to keep."""
    scope: str | None = None
    """The scope of migration, if the file gives none. If it has several, the one to keep."""

    day: str | None = None
    """The month and day on which people were counted, as in `"12-31"`."""
    measure: str | None = None
    """What the figures count, such as `"population"`, where the title seems to say otherwise."""
    country: str | None = None
    """The country whose codes and names the file uses. By default, the study's."""
    sheet: str | None = None
    """The worksheet to read, or a pattern for several, such as `"Table *"`. For `boundaries`, the layer."""
    heading_rows: Rows | None = None
    """The rows that hold the headings, as in `3` or `"3-4"`. The rows above them are titles."""
    data_rows: Rows | None = None
    """The rows that hold the figures, as in `"6-120"`. `"6-"` runs to the end, less any notes."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark."""
    per: Annotated[int, Field(gt=0)] | None = None
    """How many people the rates are per, such as 1000."""
    scale: Positive | None = None
    """What to multiply the counts by: 1000 if they are in thousands, and 1 if they are not."""
    age_width: Annotated[int, Field(gt=0, le=50)] | None = None
    """The years in each age group, where the file only numbers the groups."""

    columns: dict[str, str] = Field(default_factory=dict)
    """What a column holds, by its heading or number, as in `{ "Habitants" = "population", "#2" = "age" }`."""
    labels: dict[str, str] = Field(default_factory=dict)
    """A label to read as another, as in `{ "M" = "female" }`. If several columns have that label, name one:
    `{ "Sex:1" = "male" }`.
    """
    select: dict[str, str] = Field(default_factory=dict)
    """Keep only the rows with a label, as in `{ "Estado civil" = "Total" }`."""
    sum: list[str] = Field(default_factory=list)
    """Columns whose categories are to be added up."""
    drop: list[str] = Field(default_factory=list)
    """Columns to ignore. `["Age:Median"]` leaves out only the rows with that label in that column."""

    @field_validator("day")
    @classmethod
    def _is_a_day(cls, day: str) -> str:
        try:
            date.fromisoformat(f"2001-{day}")
        except ValueError:
            raise ValueError(f'give the month and day, as in "12-31" or "07-01", not {day!r}.') from None
        return day


class FileOptions(TableOptions):
    """Options for a file in `data/`, by its name or a pattern in quotes, as in `[files."births/*"]`."""

    encoding: str | None = None
    """The text's encoding, such as `"cp850"`."""
    crs: str | None = None
    """For `boundaries`, the coordinate system, such as `"EPSG:25830"`."""
    sparse: bool = False
    """Take the ages that the file leaves out as zero."""
    skip_unknown: bool = False
    """Leave out the codes that the study's `territories` does not have."""
    ignore: bool = False
    """Do not read this file. It has no flag in `popduck read`."""
    tables: dict[str, TableOptions] = Field(default_factory=dict)
    """The tables to read, each under any name, where a file has several that need different options."""

    @field_validator("encoding")
    @classmethod
    def _is_an_encoding(cls, encoding: str) -> str:
        try:
            "".encode(encoding)
        except (LookupError, ValueError):
            raise ValueError(f'{encoding!r} is no encoding. Try "utf-8", "cp1252" or "cp850".') from None
        return codecs.lookup(encoding).name

    def for_each_table(self) -> list["FileOptions"]:
        """These options as each of `tables` changes them."""
        changes = (own.model_dump(exclude_unset=True) for own in self.tables.values())
        return [self.model_copy(update=own) for own in changes] or [self]
