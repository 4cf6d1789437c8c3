"""Whether the model life tables make sense."""

from collections.abc import Iterator

import polars as pl

from popduck.errors import Fault
from popduck.inputs.bundle import Inputs
from popduck.inputs.readers.findings import firsts, problems_in
from popduck.study import Study


def check(_: Study, inputs: Inputs) -> Iterator[Fault]:
    """They are checked in any study, since projections may use them too."""
    rows = inputs.tables["model_life_tables"]
    table = ("family", "sex", "level", "file")
    age = pl.col("age")
    rules = {
        "has this age twice.": ~age.is_first_distinct().over(table),
        "must start at age 0.": (age == age.min().over(table)) & (age != 0),
        "must go on to age 60 at least, in one file.": (age == age.max().over(table)) & (age < 60),
        "has a death rate above 5. Rates are per person, not per thousand.": pl.col("mx") > 5,
    }
    name = "the {sex} table of {family!r} at level {level:g}"
    for cause, broken in rules.items():
        yield from problems_in(firsts(rows.filter(broken), "file"), f"{name} {cause}")
