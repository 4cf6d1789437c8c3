"""Whether counted households agree with one another and with the people, and each roll has a school."""

from collections.abc import Iterator

import polars as pl

from popduck.errors import Fault, suggest
from popduck.inputs.bundle import Inputs
from popduck.inputs.readers.findings import MOST_PROBLEMS, firsts, problems_in
from popduck.study import Study

_COUNT = ["territory_id", "year"]
_TOLERANCE = 0.05
"""Kinds may miss their total by this share and ten households, as rounded figures and samples do."""


def households(study: Study, inputs: Inputs) -> Iterator[Fault]:
    """Each fault is given at the largest row of the first count that has it."""
    rows = inputs.tables["households"].filter(~pl.col("is_margin")).sort("households", descending=True)
    if rows.is_empty():
        return
    count, is_kind = pl.col("households"), pl.col("kind").is_not_null()
    counts = rows.group_by(_COUNT).agg(
        pl.first("file", "place"),
        whole=pl.when((~is_kind).any()).then(count.filter(~is_kind).sum()),
        of_kinds=pl.when(is_kind.any()).then(count.filter(is_kind).sum()),
    )
    counts = counts.with_columns(total=pl.coalesce("whole", "of_kinds")).sort(_COUNT)
    for faulty, cause in (
        (
            counts.join(_people(inputs, counts), on=_COUNT).filter(pl.col("total") > pl.col("people") + 0.5),
            "{territory_id} has {total:,.0f} households in {year}, but only {people:,.0f} people.",
        ),
        (
            counts.filter((pl.col("of_kinds") - pl.col("whole")).abs() > _TOLERANCE * pl.col("whole") + 10),
            "the kinds of {territory_id} in {year} add up to {of_kinds:,.0f} households, but its total is"
            " {whole:,.0f}. Each household must be of one kind.",
        ),
        (
            _counted_twice(rows.filter(is_kind)),
            "this file and {other} both seem to hold all the households of {territory_id} in {year}, by"
            " different kinds. Keep one of them.",
        ),
    ):
        yield from problems_in(firsts(faulty.sort(_COUNT), "territory_id"), cause)


def _people(inputs: Inputs, counts: pl.DataFrame) -> pl.DataFrame:
    """The people of each count. Where they were not counted that year, the most in the five either side."""
    tree = inputs.tree
    own = tree.stocks.group_by(*_COUNT, "source").agg(people=pl.sum("population"))
    own = own.group_by(_COUNT).agg(pl.max("people"))
    lines = [
        (code, above)
        for code in tree.parent
        for above in tree.upward(code)
        if not tree.children.get(code) and above not in tree.partial
    ]
    sums = own.join(pl.DataFrame(lines, ["territory_id", "above"], orient="row"), on="territory_id")
    sums = sums.group_by(territory_id="above", year="year").agg(pl.sum("people"))
    near = counts.select(_COUNT).join(pl.concat([own, sums]), on="territory_id", suffix="_counted")
    near = near.filter((pl.col("year") - pl.col("year_counted")).abs() <= 5)
    most = near.group_by(_COUNT).agg(most=pl.max("people")).join(own, on=_COUNT, how="left")
    return most.select(*_COUNT, people=pl.coalesce("people", "most"))


def _counted_twice(kinds: pl.DataFrame) -> pl.DataFrame:
    """A table by size beside one by type would double the households."""
    files = kinds.group_by(*_COUNT, "file").agg(pl.first("place"), pl.sum("households"), pl.n_unique("kind"))
    files = files.filter(pl.col("kind") > 1)
    pairs = files.join(files.select(*_COUNT, other="file", theirs="households"), on=_COUNT)
    is_alike = (pl.col("households") - pl.col("theirs")).abs() < _TOLERANCE / 5 * pl.col("households")
    pairs = pairs.filter(pl.col("file") < pl.col("other"))
    return pairs.filter(is_alike.mean().over("file", "other") > 0.5, is_alike)


def rolls(study: Study, inputs: Inputs) -> Iterator[Fault]:
    """The first row of each unknown school, and of each grade that comes before birth."""
    rows, known = inputs.tables["school_rolls"], inputs.tables["schools"]["school_id"]
    unknown = firsts(rows.filter(~pl.col("school_id").is_in(known.implode())), "school_id")
    for code, file, place in unknown["school_id", "file", "place"].head(MOST_PROBLEMS).rows():
        nearest = suggest(code, known) if 0 < len(known) < 2000 and not code.isdecimal() else ""
        yield Fault(file, place, f"unknown school {code!r}. List it in the table schools. {nearest}".strip())
    age = study.schools.age_at_grade_0
    cause = "the pupils of grade {grade} would not be born yet, since [schools] age_at_grade_0 is {age}."
    yield from problems_in(firsts(rows.filter(pl.col("grade") < -age), "grade"), cause, age=age)
