"""The sections for estimates, the typology, the present population, schools and whole persons."""

from datetime import date, timedelta
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from popduck.demography.arrays import MALE_SHARE
from popduck.study.section import Section, Year

Link = Literal["work", "study", "second_home", "shopping", "overnight_stays", "day_trips", "other"]
DAY_COUNTS = ("overnight_stays", "day_trips")
"""The links that are counted in days already."""


def _census_day(given: Any) -> Any:
    """A year stands for its 1 January, and so does the 31 December before it."""
    if isinstance(given, int) and not isinstance(given, bool):
        return date(given, 1, 1)
    try:
        day = date.fromisoformat(given) if isinstance(given, str) else given
    except ValueError:
        raise ValueError(f"give a year or a date without quotes, as in 2011-11-01, not {given!r}.") from None
    return day + timedelta(1) if isinstance(day, date) and (day.month, day.day) == (12, 31) else day


def first_january(day: date) -> int:
    """The year of the first 1 January on or after `day`."""
    return (day - timedelta(1)).year + 1


class Estimate(Section):
    """A census rolled forward with registered flows."""

    level: str
    """The level of the territories to estimate."""
    base_year: Year
    """The year of the first 1 January."""
    last_year: Year
    """The year of the last 1 January."""
    source: str | None = None
    """The population `source` that holds the censuses. By default, the study's."""
    censuses: list[Annotated[date, BeforeValidator(_census_day)]] | None = None
    """The years or dates of the censuses, such as `[2011-11-01, 2022]`. The series starts again from each. By
    default, only the base year.
    """
    intercensal: bool = True
    """Revise the years between two censuses so that the series meets both."""
    control: str | None = None
    """What the estimate must add up to: `observed`, another estimate or a published series."""
    control_level: str | None = None
    """The level at which the control is met."""
    control_source: str | None = None
    """The population `source` of an `observed` control."""
    formula: Literal["balance", "ige"] = "balance"
    """Add and subtract the flows exactly (`balance`), or use IGE's published formula."""
    july: Literal["flows", "mean", "none"] = "flows"
    """Estimate 1 July from the first half-year's `flows`, as the `mean` of two Januaries, or not at all."""
    migration: Literal["registered", "none"] = "registered"
    """Use the registered migration, or assume none."""
    male_share_at_birth: Annotated[float, Field(ge=0, le=1)] = MALE_SHARE
    """The share of boys among births that have no sex: 105 in 205 by default."""
    provisional_from: Year | None = None
    """Mark this year and later ones as provisional. The latest 1 July always is."""

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if self.last_year < self.base_year:
            raise ValueError(f"last_year {self.last_year} is before base_year {self.base_year}.")
        if self.control_level and not self.control:
            raise ValueError("control_level needs a control.")
        if self.control_source is not None and self.control != "observed":
            raise ValueError('control_source needs control = "observed".')
        years = [first_january(day) for day in self.censuses or []]
        for day, year in zip(self.censuses or [], years, strict=True):
            if not self.base_year <= year <= self.last_year:
                raise ValueError(
                    f"the census of {day} starts a series on 1 January {year}, which is not from "
                    f"base_year {self.base_year} to last_year {self.last_year}."
                )
            if years.count(year) > 1:
                raise ValueError(f"two censuses lead to 1 January {year}; keep one.")
        return self


class Typology(Section):
    """Growth in two consecutive periods. By default, the last ten observed years of the smallest places."""

    level: str | None = None
    """The level of the territories to classify. By default, the one with most territories."""
    last_year: Year | None = None
    """The end of the second period. By default, the last observed year."""
    period_years: Annotated[int, Field(ge=1, le=100)] = 5
    """The length of each period."""
    source: str | None = None
    """The population `source` to use. By default, the study's."""
    mean: Literal["geometric", "arithmetic"] = "geometric"
    """How the yearly growth rates of a period are averaged."""


class PresentPopulation(Section):
    """How people linked to a place become people there on an average day."""

    days_present: dict[Link, Annotated[float, Field(ge=0, le=365)]] = Field(default_factory=dict)
    """The days a year that a person with each kind of link spends in the place, for rows of
    `linked_population` that give none.
    """
    extrapolation: Literal["residents", "trend", "constant"] = "residents"
    """How a census count of linked people is carried to later years: in step with the `residents`, along its
    own `trend`, or `constant`.
    """

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if stray := [link for link in DAY_COUNTS if link in self.days_present]:
            raise ValueError(f"{stray[0]} are counted in days already: remove them from days_present.")
        return self


class Derived(Section):
    """School ages. The default bands are Idescat's."""

    school_bands: Annotated[list[Annotated[int, Field(ge=0, le=85)]], Field(min_length=2)] = Field(
        default=[0, 3, 6, 12, 16, 18, 21]
    )
    """The first age of each school band, and then the age after the last band."""
    compulsory_ages: tuple[int, int] = (6, 15)
    """The first and last ages that are compared with `enrolment`."""
    enrolment_tolerance: Annotated[float, Field(gt=0, lt=1)] = 0.05
    """How far pupils per child may be from 1 for the two to count as agreeing."""

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if self.school_bands != sorted(set(self.school_bands)):
            raise ValueError("school_bands must rise: each band's first age, then the age after the last.")
        first, last = self.compulsory_ages
        if first > last or not {first, last + 1} <= set(self.school_bands):
            raise ValueError(
                f"compulsory_ages [{first}, {last}] must be the first age of a school band and the last age "
                "of that band or a later one."
            )
        return self


class Schools(Section):
    """How the grades of `school_rolls` go with ages."""

    age_at_grade_0: Annotated[int, Field(ge=0, le=20)] = 5
    """The usual age of pupils in grade 0 when the roll is counted."""


class WholePersons(Section):
    """The projections and estimates to store in whole persons by sex and age, and for which years."""

    by_age: list[str] = Field(default_factory=list)
    """The projections and estimates to store in `rounded_population`."""
    years: list[Year] | None = None
    """The years to store there. By default, all."""
