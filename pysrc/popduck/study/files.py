"""`[files."NAME"]`: what a data file does not say about itself."""

import codecs
from datetime import date
from typing import Annotated, Literal

from pydantic import Field, field_validator

from popduck.study.section import Section, Year


class FileOptions(Section):
    """Options for a file in `data/`, by its name or a pattern in quotes, as in `[files."births/*"]`."""

    year: Year | None = None
    """The year of the figures, if the file gives none. If it has several, the one to keep."""
    territory: str | None = None
    """The territory's code, if the file gives none. If it has several, the one to keep."""
    sex: Literal["male", "female"] | None = None
    """The sex, if the file gives none. If it has both, the one to keep."""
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
    sheet: str | None = None
    """The worksheet to read, or a pattern for several, such as `"Table *"`. In TopoJSON, the layer."""
    encoding: str | None = None
    """The text's encoding, such as `"cp850"`."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark."""
    per: Annotated[int, Field(gt=0)] | None = None
    """How many people the rates are per, such as 1000."""
    age_width: Annotated[int, Field(gt=0, le=50)] | None = None
    """The years in each age group, where the file only numbers the groups."""

    columns: dict[str, str] = Field(default_factory=dict)
    """What a column holds, as in `{ "Habitants" = "population" }`."""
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

    sparse: bool = False
    """Take the ages that the file leaves out as zero."""
    skip_unknown: bool = False
    """Leave out the codes that the study's `territories` does not have."""
    ignore: bool = False
    """Do not read this file. It has no flag in `popduck read`."""

    @field_validator("day")
    @classmethod
    def _is_a_day(cls, day: str) -> str:
        try:
            date.fromisoformat(f"2001-{day}")
        except ValueError:
            raise ValueError(f'give the month and day, as in "12-31" or "07-01", not {day!r}.') from None
        return day

    @field_validator("encoding")
    @classmethod
    def _is_an_encoding(cls, encoding: str) -> str:
        try:
            "".encode(encoding)
        except (LookupError, ValueError):
            raise ValueError(f'{encoding!r} is no encoding. Try "utf-8", "cp1252" or "cp850".') from None
        return codecs.lookup(encoding).name
