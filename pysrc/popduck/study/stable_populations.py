"""`[stable_populations]`: the grids, limits and conventions of the network. The defaults are Sáez's."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from popduck.study.section import Positive, Section, Year

LEDERMANN, BRASS = "ledermann", "brass"
"""The two families that are not read from `model_life_tables`."""

MEAN_AGES = (31.0, 29.0, 27.0)
LARGEST_NETWORK = 50_000

_LEVELS = [float(years) for years in range(20, 41, 2)]
_GROWTH_RATES = [0.0, 0.0001, 0.00025, 0.0005, 0.001, *(quarters / 400 for quarters in range(1, 11))]
_GROSS_REPRODUCTION = [1.0, *(quarters / 4 for quarters in range(6, 19))]


def _distinct(values: list[Any]) -> list[Any]:
    if repeated := [value for value in values if values.count(value) > 1]:
        raise ValueError(f"{repeated[0]!r} is listed twice.")
    return values


def _per_person(rate: float) -> float:
    if abs(rate) > 0.1:
        raise ValueError(
            f"growth rates are per person, from -0.1 to 0.1: for {rate:g}% write {rate / 100:g}."
        )
    return rate


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


Distinct = AfterValidator(_distinct)
Listed = BeforeValidator(_listed)
GrowthRate = Annotated[float, AfterValidator(_per_person)]
MeanAge = Annotated[float, Field(gt=15, lt=50)]


class StablePopulations(Section):
    """A network of stable populations."""

    family: Annotated[list[str], Listed, Distinct] = Field(default_factory=list)
    """The family of model life tables, or a list of them. One network is built for each. By default, popduck
    chooses from the tables that the study has.
    """
    sex_gap: Annotated[float, Field(ge=-15, le=15)] = 2.0
    """The years by which women outlive men, in a tabulated or Brass family."""
    standard_territory: str | None = None
    """The territory whose life table Brass's family is built on. By default, the widest."""
    standard_year: Year | None = None
    """The year of that life table. By default, the latest."""
    ledermann_per: Positive = 1.0
    """Set it to 1000 if Ledermann's coefficients give probabilities per thousand."""

    life_expectancies: Annotated[list[Positive], Listed, Distinct] = Field(default=_LEVELS, min_length=1)
    """The life expectancies at birth, of both sexes together. Each gives one life table."""
    growth_rates: Annotated[list[GrowthRate], Listed, Distinct] = Field(default=_GROWTH_RATES)
    """The growth rates of series 1, per person: 1% is `0.01`. They may be negative, or `[]`."""
    gross_reproduction: Annotated[list[Positive], Listed, Distinct] = Field(default=_GROSS_REPRODUCTION)
    """The daughters per woman of the lettered series. It may be `[]`."""
    mean_ages: Annotated[list[MeanAge], Listed, Distinct] = Field(default_factory=list, max_length=26)
    """Mean ages of mothers. Each gives a lettered series, the oldest first. By default, those of
    `fertility_distributions`, or else 31, 29 and 27.
    """
    fertility_variance: Positive = 45.0
    """The variance of the mother's age, in the Beta curves used without `fertility_distributions`."""
    reference_mean_age: MeanAge | None = None
    """The mean age at which series 1's gross reproduction is stated and limited. By default, the middle one.
    """

    max_gross_reproduction: Positive = 4.5
    """Series 1 keeps only the populations whose gross reproduction is at most this."""
    min_growth_rate: GrowthRate = 0.0
    """The lettered series keep only the populations that grow faster than this."""
    max_growth_rate: GrowthRate = 0.0256
    """The lettered series keep only the populations that grow no faster than this."""

    root: Literal["exact", "first", "second"] = "exact"
    """Solve Lotka's equation exactly, or take his first or second approximation."""
    child_weights: Literal["saez", "coale-demeny"] = "saez"
    """Whose weights give the years lived under age 5."""
    open_age: Annotated[int, Field(ge=55, le=100, multiple_of=5)] = 90
    """The first age of the life tables' last group, a multiple of 5."""
    open_life_expectancy: Annotated[float, Field(gt=0, le=30)] = 2.5
    """The life expectancy at that age."""
    sex_ratio_at_birth: Annotated[float, Field(ge=0.5, le=2)] = 1.05
    """Boys born for each girl."""
    radix: Annotated[float, Field(ge=1, le=1e9)] = 100_000.0
    """The births that each life table starts from, l(0)."""

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if self.min_growth_rate >= self.max_growth_rate:
            raise ValueError("min_growth_rate must be below max_growth_rate.")
        if not (self.growth_rates or self.gross_reproduction):
            raise ValueError(
                "growth_rates and gross_reproduction are both empty, so there is nothing to build."
            )
        per_table = len(self.growth_rates) + len(self.gross_reproduction) * len(self.mean_ages or MEAN_AGES)
        if (size := per_table * len(self.life_expectancies) * max(len(self.family), 1)) > LARGEST_NETWORK:
            raise ValueError(f"these grids make {size:,} populations; the most is {LARGEST_NETWORK:,}.")
        return self
