"""Whether each roll has a school, and each grade an age."""

from collections.abc import Iterator

import polars as pl

from popduck.errors import Fault, suggest
from popduck.inputs.bundle import Inputs
from popduck.inputs.readers.findings import MOST_PROBLEMS, firsts, problems_in
from popduck.study import Study


def check(study: Study, inputs: Inputs) -> Iterator[Fault]:
    """The first row of each unknown school, and of each grade that comes before birth."""
    rolls, known = inputs.tables["school_rolls"], inputs.tables["schools"]["school_id"]
    unknown = firsts(rolls.filter(~pl.col("school_id").is_in(known.implode())), "school_id")
    for code, file, place in unknown["school_id", "file", "place"].head(MOST_PROBLEMS).rows():
        nearest = suggest(code, known) if 0 < len(known) < 2000 and not code.isdecimal() else ""
        yield Fault(file, place, f"unknown school {code!r}. List it in the table schools. {nearest}".strip())
    age = study.schools.age_at_grade_0
    cause = "the pupils of grade {grade} would not be born yet, since [schools] age_at_grade_0 is {age}."
    yield from problems_in(firsts(rolls.filter(pl.col("grade") < -age), "grade"), cause, age=age)
