"""`[files."NAME"]`: what a data file does not say about itself."""

import codecs
from datetime import date
from typing import Annotated, Literal

from pydantic import Field, field_validator

from popduck.study.section import Section, Year


class FileOptions(Section):
    """Options for reading one file. docs/inputs.md describes each.

    Those named after a column give its value where the file has no such column, and pick the rows with
    that value where it has.
    """

    year: Year | None = None
    territory: str | None = None
    sex: Literal["male", "female"] | None = None
    source: str | None = None
    scenario: str | None = None
    projection: str | None = None
    subgroup: str | None = None
    scope: str | None = None

    day: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    per: Annotated[int, Field(gt=0)] | None = None
    age_width: Annotated[int, Field(gt=0, le=50)] | None = None

    columns: dict[str, str] = Field(default_factory=dict)
    labels: dict[str, str] = Field(default_factory=dict)
    select: dict[str, str] = Field(default_factory=dict)
    sum: list[str] = Field(default_factory=list)
    drop: list[str] = Field(default_factory=list)

    sparse: bool = False
    skip_unknown: bool = False
    ignore: bool = False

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
