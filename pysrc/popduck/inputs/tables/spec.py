"""The vocabulary in which input tables are declared."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Literal, get_args

import polars as pl

from popduck.study.scenarios import Component

Numeric = Literal["count", "rate", "probability", "number"]
Kind = Literal["territory", "text", "year", "integer", "date", "sex", "age", "flag"] | Numeric
NUMERIC: tuple[Kind, ...] = get_args(Numeric)

_TYPES: dict[Kind, pl.DataType] = {
    "territory": pl.String(),  # an id listed in `territories`
    "text": pl.String(),
    "year": pl.Int32(),
    "integer": pl.Int32(),
    "date": pl.Date(),
    "sex": pl.String(),  # male, female, or null for both
    "flag": pl.Boolean(),
    "count": pl.Float64(),  # not negative
    "rate": pl.Float64(),  # per person, not negative
    "probability": pl.Float64(),  # from 0 to 1
    "number": pl.Float64(),
}


@dataclass(frozen=True)
class Column:
    """A column as users write it. Key columns together identify a row. `meaning` is for the manual."""

    name: str
    kind: Kind
    required: bool = True
    key: bool = True
    choices: tuple[str, ...] = ()
    meaning: str = ""
    is_open: bool = False  # it takes other values than its choices too
    is_signed: bool = False  # a count that may be negative
    has_total: bool = False  # a label such as `Total` stands for all its values together


@dataclass(frozen=True)
class RateLimits:
    """What rates by age must be like. They start by the first of `ages`, and reach the second."""

    name: str
    ages: tuple[int, int]
    highest: float
    look_per_thousand: Callable[[float, float], bool]  # given the highest figure and the median


MORTALITY = RateLimits("mortality", (0, 79), 20, lambda highest, median: 5 < highest <= 2000 and median > 0.2)
FERTILITY = RateLimits("fertility", (19, 40), 1, lambda highest, median: 20 < highest < 600 and median > 1)


@dataclass(frozen=True)
class Table:
    """An input table. The readers and checks go by these fields and its columns, and never by its name."""

    name: str
    description: str
    columns: tuple[Column, ...]
    _: KW_ONLY
    measures: tuple[str, ...] = ()  # those of the vocabulary that it takes from a file, the best first
    one_of: tuple[str, ...] = ()  # value columns of which a row fills one
    additive: bool = False  # its totals are the sums of their detail
    stock: bool = False  # counted on a day, and not over a year
    base: bool = False  # everybody's count, which says when territories exist and on which day
    rates: RateLimits | None = None
    cohorts: bool = False  # `cohort_age` may stand instead of the age column
    sparse: bool = False  # it may leave out ages at which its count is zero
    from_birth: bool = False  # ages below a sparse file's first are zero too
    other_ages: Literal["zero", "stay", "follow", "free"] | None = None  # how lacking ages are noted
    filled: bool = False  # a blank takes an earlier figure, instead of being refused
    hides: bool = False  # a blank, or a mark such as `<5`, is a hidden figure for a model to estimate
    mothers: bool = False  # the women in a file's title are the mothers
    couples: bool = False  # a file by sex lists each event twice
    end: Literal["origin", "destination"] | None = None  # which end of a move its territory is
    repeats: bool = False  # rows may share a key
    published: bool = False  # another's figures, which may run on after a merger
    in_zones: bool = False  # its territory may be a zone
    assumes: Component | None = None
    plans: Literal["arrivals", "homes", "residents"] | None = None

    def has(self, column: str) -> bool:
        """Whether users may write this column."""
        return any(own.name == column for own in self.columns)

    @property
    def age(self) -> Column | None:
        """The column of age groups."""
        return next((column for column in self.columns if column.kind == "age"), None)

    @property
    def places(self) -> list[str]:
        """The columns that hold ids of territories."""
        return [column.name for column in self.columns if column.kind == "territory"]

    @property
    def figure_names(self) -> list[str]:
        """The names of its `figures`."""
        return [column.name for column in self.figures]

    @property
    def has_open_age(self) -> bool:
        """Whether its ages are those of everyone, and so should run to an open group."""
        return self.additive or self.cohorts

    @property
    def figures(self) -> list[Column]:
        """The numeric columns that the table is there to give, as opposed to keys and attributes."""
        numeric = [column for column in self.columns if not column.key and column.kind in NUMERIC]
        return numeric if self.one_of or self.cohorts or any(column.required for column in numeric) else []

    @property
    def summable(self) -> list[str]:
        """The columns that count people or events, and so add up over sex and age."""
        counts = [column.name for column in self.figures if column.kind in ("count", "number")]
        return counts if self.additive or self.cohorts else []

    @property
    def keys(self) -> list[str]:
        """The loaded columns that identify a row."""
        names = [("age_from", "age_to") if c.kind == "age" else (c.name,) for c in self.columns if c.key]
        return [name for group in names for name in group]

    @property
    def schema(self) -> pl.Schema:
        """The columns of the table once loaded: all are present, and null where the user gave none.

        The age column becomes `age_from` and `age_to` (inclusive; `age_to` is null in an open group, and
        both are null for all ages) and `by_cohort`. `is_margin` marks rows that count the same people as
        other rows, by a breakdown that those lack; they are never added to the rest. `file` and `place`
        say where the row was read.
        """
        columns: dict[str, pl.DataType] = {}
        for column in self.columns:
            if column.kind == "age":
                columns |= {"age_from": pl.Int32(), "age_to": pl.Int32(), "by_cohort": pl.Boolean()}
            else:
                columns[column.name] = _TYPES[column.kind]
        if self.additive:
            columns["is_margin"] = pl.Boolean()
        return pl.Schema(columns | {"file": pl.String(), "place": pl.String()})


def optional(name: str, kind: Kind, meaning: str = "", choices: tuple[str, ...] = ()) -> Column:
    """A key column that may be left out or empty."""
    return Column(name, kind, required=False, choices=choices, meaning=meaning)


def value(name: str, kind: Kind, meaning: str = "") -> Column:
    """A column that is not part of the key."""
    return Column(name, kind, key=False, meaning=meaning)


def extra(name: str, kind: Kind, meaning: str = "") -> Column:
    """A column that is not part of the key, and may be left out or empty."""
    return Column(name, kind, required=False, key=False, meaning=meaning)


TERRITORY = Column("territory_id", "territory")
YEAR = Column("year", "year")
SCENARIO = Column("scenario", "text", meaning="The scenario that the row is for.")
SEX = optional("sex", "sex", "Empty for both sexes together.")
AGE = optional("age", "age", "Empty for all ages together.")
SUBGROUP = optional("subgroup", "text", "A nationality or birthplace, such as `foreign`.")
SCOPE = optional(
    "scope", "text", "Where migrants come from or go, such as `abroad`. `internal` is within the study."
)
RATE, PROBABILITY = extra("rate", "rate"), extra("probability", "probability")
