"""Model life tables, and the coefficients and distributions of stable populations."""

from popduck.inputs.tables.spec import SEX, Column, Table, value

TABLES: tuple[Table, ...] = (
    Table(
        "model_life_tables",
        "Families of model life tables, by the first age of each group; the last group is open.",
        (
            Column("family", "text"),
            Column("sex", "sex"),
            Column("level", "number", meaning="Tells apart the tables of a family."),
            Column("age", "integer"),
            # One file may hold a table by single ages and another the same table abridged. Both have
            # rows for ages 0, 1, 5 and so on, which only their values tell apart.
            Column("mx", "rate", meaning="The death rate, m(x)."),
            Column("lx", "count", required=False, meaning="The survivors to this age, l(x)."),
            Column("person_years", "count", required=False, meaning="L(x). It is not used."),
        ),
        repeats=True,
    ),
    Table(
        "ledermann_coefficients",
        "Ledermann's model, log q = a0 + a1 log Q, by the first age of each group.",
        (SEX, Column("age", "integer"), value("a0", "number"), value("a1", "number")),
    ),
    Table(
        "fertility_distributions",
        "Shares of fertility by the mother's age, each distribution named by its mean age.",
        (
            Column("mean_age", "number"),
            Column("age", "age"),
            value("share", "count", "On any scale, such as percent."),
        ),
    ),
)
