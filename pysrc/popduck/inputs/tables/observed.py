"""Territories, and what was observed in them."""

from functools import partial

from popduck.inputs.tables import spec
from popduck.inputs.tables.spec import AGE, SEX, TERRITORY, YEAR, Column, Table, extra, optional, value

HALF = optional("half", "integer", "The half of the year. Empty for the whole year.", ("1", "2"))

_ENDS = (Column("origin_id", "territory"), Column("destination_id", "territory"))
_MIGRANTS = (TERRITORY, YEAR, HALF, SEX, AGE, spec.SUBGROUP, spec.SCOPE, value("migrants", "count"))

_flow = partial(Table, additive=True, cohorts=True, filled=True)

TABLES = (
    Table(
        "territories",
        "Every territory, and the one that it is part of. There may be any number of levels.",
        (
            Column("territory_id", "text", meaning="Its code. `08019` keeps its zero."),
            value("name", "text"),
            value("level", "text", "Any name for its level, such as `municipality`."),
            extra("parent_id", "text", "The territory that it is part of."),
            extra("area_km2", "count", "Its area, for population density."),
            extra(
                "partial",
                "flag",
                "True if only some of its parts are listed. Their sum is then not its population.",
            ),
        ),
    ),
    Table(
        "zones",
        "Your own groups of territories, with a row for each member. They may cross other boundaries.",
        (
            Column("zone_id", "text"),
            value("name", "text"),
            value("kind", "text", "Any name for this sort of zone."),
            TERRITORY,
            extra(
                "share",
                "probability",
                "The part of the territory's people who live in the zone. Empty for all of them.",
            ),
        ),
    ),
    Table(
        "boundaries",
        "The territories' shapes, in longitude and latitude, with the credit that a map must show.",
        (
            TERRITORY,
            value("geometry", "text", "GeoJSON, or well-known text."),
            extra("attribution", "text"),
        ),
    ),
    Table(
        "territory_changes",
        "Splits and mergers, first visible on 1 January of the year.",
        (
            YEAR,
            Column("from_id", "territory", meaning="The territory that lost the land."),
            Column("to_id", "territory", meaning="The territory that gained it."),
            extra(
                "share",
                "probability",
                "The part of the people of `from_id` who went to `to_id`. Both then keep their past.",
            ),
        ),
    ),
    Table(
        "population",
        "People on 1 January, or on `reference_date` where a count was taken on another day.",
        (
            TERRITORY,
            YEAR,
            optional("reference_date", "date", "The day of the count, if not 1 January."),
            SEX,
            AGE,
            spec.SUBGROUP,
            optional(
                "source",
                "text",
                "Tells apart two counts of the same people, such as a register and a census.",
            ),
            value("population", "count"),
        ),
        additive=True,
        measures=("population",),
        stock=True,
        base=True,
        other_ages="zero",
    ),
    _flow(
        "births",
        "Registered live births, by the baby's sex and the mother's age.",
        (TERRITORY, YEAR, HALF, SEX, optional("mother_age", "age"), spec.SUBGROUP, value("births", "count")),
        measures=("births",),
        mothers=True,
    ),
    _flow(
        "deaths",
        "Registered deaths.",
        (TERRITORY, YEAR, HALF, SEX, AGE, value("deaths", "count")),
        measures=("deaths",),
        from_birth=True,
        other_ages="zero",
    ),
    _flow(
        "immigration",
        "Registered arrivals.",
        _MIGRANTS,
        measures=("immigrants", "migrants"),
        end="destination",
    ),
    _flow(
        "emigration", "Registered departures.", _MIGRANTS, measures=("emigrants", "migrants"), end="origin"
    ),
    Table(
        "net_migration",
        "Registered arrivals less departures, which may be negative.",
        (*_MIGRANTS[:-1], value("migrants", "number")),
        additive=True,
        cohorts=True,
        measures=("net_migration",),
    ),
    _flow(
        "moves",
        "Registered moves between two territories.",
        (*_ENDS, YEAR, HALF, SEX, AGE, value("migrants", "count")),
        sparse=True,
        measures=("migrants", "immigrants", "emigrants"),
    ),
    Table(
        "marriages",
        "Registered marriages.",
        (TERRITORY, YEAR, value("marriages", "count")),
        additive=True,
        measures=("marriages",),
        filled=True,
        couples=True,
    ),
    Table(
        "mortality",
        "Death rates or probabilities of dying.",
        (TERRITORY, YEAR, SEX, Column("age", "age"), spec.RATE, spec.PROBABILITY),
        one_of=("rate", "probability"),
        cohorts=True,
        measures=("death_rate", "rate", "probability"),
        rates=spec.MORTALITY,
        other_ages="follow",
    ),
    Table(
        "fertility",
        "Births per woman per year, by her age.",
        (TERRITORY, YEAR, SEX, Column("age", "age"), spec.SUBGROUP, value("rate", "rate")),
        cohorts=True,
        measures=("fertility_rate", "rate"),
        rates=spec.FERTILITY,
        mothers=True,
    ),
)
