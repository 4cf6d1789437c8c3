"""Territories, and what was observed in them."""

from popduck.inputs.tables.spec import (
    AGE,
    SCOPE,
    SEX,
    SUBGROUP,
    TERRITORY,
    YEAR,
    Column,
    Table,
    optional,
    value,
)

HALF = optional("half", "integer", ("1", "2"), "The half of the year. Empty for the whole year.")

_MIGRANTS = (TERRITORY, YEAR, HALF, SEX, AGE, SUBGROUP, SCOPE, value("migrants", "count"))

TABLES = (
    Table(
        "territories",
        "Every territory, and the one that it is part of. There may be any number of levels.",
        (
            Column("territory_id", "text", meaning="Its code. `08019` keeps its zero."),
            value("name", "text"),
            value("level", "text", meaning="Any name for its level, such as `municipality`."),
            value("parent_id", "text", required=False, meaning="The territory that it is part of."),
            value("area_km2", "count", required=False, meaning="Its area, for population density."),
            value(
                "partial",
                "flag",
                required=False,
                meaning="True if only some of its parts are listed. Their sum is then not its population.",
            ),
        ),
    ),
    Table(
        "zones",
        "Your own groups of territories, with a row for each member. They may cross other boundaries.",
        (
            Column("zone_id", "text"),
            value("name", "text"),
            value("kind", "text", meaning="Any name for this sort of zone."),
            TERRITORY,
        ),
    ),
    Table(
        "boundaries",
        "The territories' shapes, in longitude and latitude, with the credit that a map must show.",
        (
            TERRITORY,
            value("geometry", "text", meaning="GeoJSON, or well-known text."),
            value("attribution", "text", required=False),
        ),
    ),
    Table(
        "territory_changes",
        "Splits and mergers, first visible on 1 January of the year.",
        (
            YEAR,
            Column("from_id", "territory", meaning="The territory that lost the land."),
            Column("to_id", "territory", meaning="The territory that gained it."),
        ),
    ),
    Table(
        "population",
        "People on 1 January, or on `reference_date` where a count was taken on another day.",
        (
            TERRITORY,
            YEAR,
            optional("reference_date", "date", meaning="The day of the count, if not 1 January."),
            SEX,
            AGE,
            SUBGROUP,
            optional(
                "source",
                "text",
                meaning="Tells apart two counts of the same people, such as a register and a census.",
            ),
            value("population", "count"),
        ),
        additive=True,
    ),
    Table(
        "births",
        "Registered live births, by the baby's sex and the mother's age.",
        (TERRITORY, YEAR, HALF, SEX, optional("mother_age", "age"), SUBGROUP, value("births", "count")),
        additive=True,
        cohorts=True,
    ),
    Table(
        "deaths",
        "Registered deaths.",
        (TERRITORY, YEAR, HALF, SEX, AGE, value("deaths", "count")),
        additive=True,
        cohorts=True,
    ),
    Table("immigration", "Registered arrivals.", _MIGRANTS, additive=True, cohorts=True),
    Table("emigration", "Registered departures.", _MIGRANTS, additive=True, cohorts=True),
    Table(
        "moves",
        "Registered moves between two territories.",
        (
            Column("origin_id", "territory"),
            Column("destination_id", "territory"),
            YEAR,
            HALF,
            SEX,
            AGE,
            value("migrants", "count"),
        ),
        additive=True,
        cohorts=True,
        sparse=True,
    ),
    Table(
        "marriages", "Registered marriages.", (TERRITORY, YEAR, value("marriages", "count")), additive=True
    ),
    Table(
        "mortality",
        "Death rates or probabilities of dying.",
        (
            TERRITORY,
            YEAR,
            SEX,
            Column("age", "age"),
            value("rate", "rate", required=False),
            value("probability", "probability", required=False),
        ),
        one_of=("rate", "probability"),
        cohorts=True,
    ),
    Table(
        "fertility",
        "Births per woman per year, by her age.",
        (TERRITORY, YEAR, SEX, Column("age", "age"), SUBGROUP, value("rate", "rate")),
        cohorts=True,
    ),
)
