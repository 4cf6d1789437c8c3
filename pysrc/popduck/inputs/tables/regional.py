"""Inputs of the present population and of derived projections."""

from popduck.inputs.tables.spec import (
    AGE,
    SEX,
    TERRITORY,
    YEAR,
    Column,
    Table,
    extra,
    optional,
    value,
)

LINKS = ("work", "study", "second_home", "shopping", "overnight_stays", "day_trips", "other")

TABLES = (
    Table(
        "linked_population",
        "People who spend time in a territory without living there, and their days there in a year.",
        (
            TERRITORY,
            YEAR,
            Column(
                "link", "text", choices=LINKS, meaning="Why they come. Stays and trips are counted in days."
            ),
            value("people", "count"),
            extra("days_present", "count", "The days that each spends there."),
        ),
        measures=("population",),
    ),
    Table(
        "enrolment",
        "Pupils by where they live, in the school year that includes 1 January of the year.",
        (TERRITORY, YEAR, SEX, Column("age", "age"), value("pupils", "count")),
        additive=True,
        sparse=True,
        measures=("pupils",),
    ),
    Table(
        "derived_rates",
        "Pupils, labour force, households or any other measure, per person of a sex and age.",
        (
            Column("measure", "text", meaning="Any name. `households` is also used for housing."),
            TERRITORY,
            optional("scenario", "text"),
            YEAR,
            SEX,
            AGE,
            value("rate", "rate"),
        ),
        sparse=True,
    ),
)
