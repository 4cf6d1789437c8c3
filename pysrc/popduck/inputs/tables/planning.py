"""What planners work from: visitors, rates per person, households, and schools with their rolls."""

from popduck.inputs.tables.spec import AGE, SEX, TERRITORY, YEAR, Column, Table, extra, optional, value

GRADES = tuple(map(str, range(-6, 15)))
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
