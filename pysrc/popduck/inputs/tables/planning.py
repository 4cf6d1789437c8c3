"""Counted households, and schools with their rolls."""

from popduck.inputs.tables.spec import (
    TERRITORY,
    YEAR,
    Column,
    Table,
    extra,
    optional,
    value,
)

GRADES = tuple(map(str, range(-6, 15)))

TABLES = (
    Table(
        "households",
        "Counted households: in total, by the age of their head, by kind, or by both.",
        (
            TERRITORY,
            YEAR,
            optional("age", "age", "The head's. Empty for all ages together."),
            Column(
                "kind",
                "text",
                required=False,
                has_total=True,
                meaning="Any name for a size or type, such as `4+`. Empty for all kinds together.",
            ),
            value("households", "count"),
        ),
        additive=True,
        sparse=True,
        measures=("households",),
    ),
    Table(
        "schools",
        "Every school that has a roll, open or closed.",
        (
            Column("school_id", "text"),
            value("name", "text"),
            Column("territory_id", "territory", key=False, meaning="The territory or zone that it serves."),
            extra(
                "group",
                "text",
                "Any name shared by a school and those that feed it. By default, its territory.",
            ),
            extra("capacity", "count", "The pupils that it has room for."),
        ),
        in_zones=True,
    ),
    Table(
        "school_rolls",
        "The pupils of each school by grade.",
        (
            Column("school_id", "text"),
            Column("year", "year", meaning="The one in which the roll was counted."),
            Column("grade", "integer", choices=GRADES, meaning="Pupils move up by one each year."),
            value("pupils", "count", "Empty, or a mark such as `<5`, where it is hidden."),
        ),
        measures=("pupils",),
        hides=True,
    ),
)
