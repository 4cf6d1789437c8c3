"""Homes, institutions and extra migrants. A row with no scenario is for every scenario."""

from popduck.inputs.tables.spec import AGE, SEX, TERRITORY, YEAR, Column, Table, extra, optional, value

_WHEN = (TERRITORY, optional("scenario", "text", "Empty for every scenario."), YEAR)

TABLES = (
    Table(
        "dwellings",
        "The stock of dwellings, past and planned.",
        (*_WHEN, value("dwellings", "count")),
        plans="homes",
    ),
    Table(
        "developments",
        "Homes finished or demolished during the year, on top of the trend.",
        (
            *_WHEN,
            optional("name", "text", "The development's name."),
            optional(
                "age",
                "age",
                "The residents' ages. With an open group, such as `65+`, those who die are replaced.",
            ),
            Column("dwellings", "count", key=False, is_signed=True, meaning="Negative for demolition."),
            extra(
                "probability",
                "probability",
                "The chance that the homes are built. Their number is multiplied by it.",
            ),
            extra("persons_per_dwelling", "count", "The people in each occupied home."),
            extra(
                "occupancy", "probability", "The share of the homes that are neither empty nor second homes."
            ),
            extra(
                "delay",
                "integer",
                "Years of possible delay. The homes are spread evenly up to `year + delay`.",
            ),
        ),
        plans="arrivals",
    ),
    Table(
        "extra_migration",
        "Net migrants during the year, on top of the trend. They may be negative.",
        (*_WHEN, SEX, AGE, value("migrants", "number")),
        additive=True,
        sparse=True,
        plans="arrivals",
    ),
    Table(
        "special_population",
        "Prisoners, students, soldiers and others who are replaced as they age.",
        (
            *_WHEN,
            optional("kind", "text", "Any name, such as `prison`."),
            Column("sex", "sex"),
            Column("age", "age"),
            value("population", "count"),
        ),
        additive=True,
        sparse=True,
        measures=("population",),
        plans="residents",
    ),
)
