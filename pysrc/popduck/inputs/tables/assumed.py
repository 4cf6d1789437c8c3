"""What the user assumes about the future, and what others have published about it."""

from popduck.inputs.tables import spec
from popduck.inputs.tables.spec import AGE, SCOPE, SEX, SUBGROUP, TERRITORY, YEAR, Column, Table, extra, value
from popduck.study.scenarios import TARGETS

COMPONENTS = ("births", "deaths", "immigrants", "emigrants", "net_migration")

_INDICATORS = ("total_fertility", "mean_age_at_birth", "life_expectancy_male", "life_expectancy_female")
_WHEN = (TERRITORY, spec.SCENARIO, YEAR, SEX)
_NAME = Column("projection", "text", meaning="The name that you give the published projection.")
_PUBLISHED = (_NAME, spec.SCENARIO, TERRITORY, YEAR, SEX, AGE)
_MEASURES = (*TARGETS, "population")
_MEASURE = Column(
    "measure", "text", choices=_MEASURES, is_open=True, meaning="Or any measure of `derived_rates`."
)
_THIS_YEAR_ONLY = extra("this_year_only", "flag", "True if the figure says nothing of the other years.")
_RATES = (spec.RATE, spec.PROBABILITY)

TABLES = (
    Table(
        "assumed_mortality",
        "Future death rates or probabilities of dying.",
        (*_WHEN, Column("age", "age"), SUBGROUP, *_RATES),
        one_of=("rate", "probability"),
        cohorts=True,
        measures=("death_rate", "rate", "probability"),
        rates=spec.MORTALITY,
        other_ages="follow",
        assumes="mortality",
    ),
    Table(
        "assumed_fertility",
        "Future births per woman per year.",
        (*_WHEN, Column("age", "age"), SUBGROUP, value("rate", "rate")),
        cohorts=True,
        measures=("fertility_rate", "rate"),
        rates=spec.FERTILITY,
        mothers=True,
        assumes="fertility",
    ),
    Table(
        "assumed_immigration",
        "Future arrivals.",
        (*_WHEN, AGE, SUBGROUP, SCOPE, value("migrants", "count")),
        additive=True,
        cohorts=True,
        measures=("immigrants", "migrants"),
        assumes="migration",
    ),
    Table(
        "assumed_emigration",
        "Future departures, as counts, rates or probabilities.",
        (*_WHEN, AGE, SUBGROUP, SCOPE, extra("migrants", "count"), *_RATES),
        one_of=("migrants", "rate", "probability"),
        cohorts=True,
        measures=("emigrants", "migrants"),
        other_ages="stay",
        assumes="migration",
    ),
    Table(
        "assumed_net_migration",
        "Future arrivals less departures, which may be negative.",
        (*_WHEN, AGE, SUBGROUP, SCOPE, value("migrants", "number"), _THIS_YEAR_ONLY),
        additive=True,
        cohorts=True,
        assumes="migration",
    ),
    Table(
        "assumed_transitions",
        "Future changes of subgroup, such as naturalisation.",
        (*_WHEN, AGE, Column("from_subgroup", "text"), Column("to_subgroup", "text"), *_RATES),
        one_of=("rate", "probability"),
        sparse=True,
        cohorts=True,
        assumes="migration",
    ),
    Table(
        "assumed_levels",
        "Targets for headline figures. The rates by age are adjusted to meet them.",
        (*_WHEN, SUBGROUP, _MEASURE, value("value", "count"), _THIS_YEAR_ONLY),
        measures=_MEASURES,
    ),
    Table(
        "published_population",
        "Other people's projections, to control to or compare with.",
        (*_PUBLISHED, value("population", "count")),
        additive=True,
        measures=("population",),
        stock=True,
        other_ages="free",
        published=True,
    ),
    Table(
        "published_components",
        "The yearly flows of published projections. For births, `age` is the mother's.",
        (*_PUBLISHED, *(extra(name, "count") for name in COMPONENTS[:-1]), extra("net_migration", "number")),
        cohorts=True,
        measures=COMPONENTS,
        published=True,
    ),
    Table(
        "published_indicators",
        "The fertility and life expectancy of published projections.",
        (*_PUBLISHED[:4], Column("indicator", "text", choices=_INDICATORS), value("value", "count")),
        published=True,
    ),
)
