"""The network's life tables: each family at each both-sex life expectancy."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from popduck.database.events import reporting
from popduck.database.families import abridged_probabilities, abridged_tables
from popduck.database.lists import matrix
from popduck.database.network.settings import Network
from popduck.database.udfs.schedules import LIFE_TABLE_COLUMNS, life_table_rows
from popduck.demography import families
from popduck.demography.arrays import SEXES, Bools, Floats, shares
from popduck.errors import Fault, PopduckError, some, suggest
from popduck.inputs.west import SEED, WEST
from popduck.study.stable_populations import BRASS, LEDERMANN

_SCHEMA = {
    "family": pl.String(),
    "life_expectancy": pl.Float64(),
    "sex": pl.String(),
    "parameter": pl.Float64(),
    "is_extrapolated": pl.Boolean(),
    **dict.fromkeys(LIFE_TABLE_COLUMNS, pl.Float64()),
}


@dataclass(frozen=True)
class Sources:
    """Where families come from: two input tables, and the study's own death rates.

    `standards` has `territory_id`, `depth` in the tree (null for a zone), `year`, `sex` and `rates`
    by single age.
    """

    model_life_tables: pl.DataFrame
    ledermann_coefficients: pl.DataFrame
    standards: pl.DataFrame


@dataclass(frozen=True)
class _Levels:
    """One sex's tables: `qx` [level, closed group], and the family's own parameter at each. [level]"""

    qx: Floats
    parameter: Floats
    is_extrapolated: Bools | bool = False


def family_names(network: Network, sources: Sources) -> list[str]:
    """The families asked for; else Ledermann's, else a tabulated one, else Brass's."""
    tabulated = sources.model_life_tables["family"].unique().sort().to_list()
    for name in network.spec.family:
        if name not in (*tabulated, LEDERMANN, BRASS):
            advice = suggest(name, {*tabulated, WEST, LEDERMANN, BRASS})
            raise network.fault("family", f"{name!r} is not in model_life_tables. {advice}")
    if network.spec.family:
        return network.spec.family
    if sources.ledermann_coefficients.height:
        return [LEDERMANN]
    own = sources.model_life_tables.filter(pl.col("file") != SEED)["family"].unique().sort().to_list()
    if len(own) > 1 and WEST not in own:
        raise network.fault("family", f"model_life_tables has {some(own)}. Say which to use.")
    return [WEST] if WEST in own else own or tabulated or [BRASS]


@reporting()
def life_tables(network: Network | None, sources: Sources) -> pl.DataFrame:
    """One row for each family, life expectancy, sex (null for both) and age group."""
    parts = [pl.DataFrame(schema=_SCHEMA)]
    if network is not None:
        for name in family_names(network, sources):
            parts += family_life_tables(network, sources, name)
    return pl.concat(parts)


def family_life_tables(network: Network, sources: Sources, name: str) -> list[pl.DataFrame]:
    """The rows of one family, for each sex and for both."""
    label, conventions = name, network.conventions
    if name in sources.model_life_tables["family"]:
        levels = _tabulated(network, sources.model_life_tables, name)
    elif name == LEDERMANN:
        levels = _ledermann(network, sources.ledermann_coefficients)
    else:
        label, levels = _brass(network, sources.standards)
    if None not in levels:
        both = conventions.both_sexes(np.stack([levels[sex].qx for sex in SEXES], axis=1))
        beyond = levels["male"].is_extrapolated | levels["female"].is_extrapolated
        levels[None] = _Levels(both, np.full(len(both), np.nan), beyond)

    def by_row(values: object) -> Floats:
        return np.repeat(np.broadcast_to(np.asarray(values), len(network.spec.life_expectancies)), groups)

    groups = len(conventions.starts)
    return [
        life_table_rows(conventions.life_table(level.qx))
        .with_columns(
            family=pl.lit(label),
            life_expectancy=by_row(network.spec.life_expectancies),
            sex=pl.lit(sex, pl.String),
            parameter=pl.Series(by_row(level.parameter), nan_to_null=True),
            is_extrapolated=by_row(level.is_extrapolated),
        )
        .select(list(_SCHEMA))
        for sex, level in levels.items()
    ]


def _solve(
    network: Network, name: str, weighted: list[tuple[float, families.Family]], shift: float
) -> Floats:
    """The parameter at which the families' mean life expectancy is each of the network's, plus `shift`."""

    def expectancy(parameter: Floats) -> Floats:
        tables = [network.conventions.life_table(family.probabilities(parameter)) for _, family in weighted]
        return np.asarray(
            np.average([table.ex[..., 0] for table in tables], 0, [share for share, _ in weighted])
        )

    try:
        wanted = np.array(network.spec.life_expectancies) + shift
        return families.solve_level(expectancy, wanted, weighted[0][1].grid)
    except ValueError as error:
        reason = f"{name}: {error}, which one sex would need." if shift else f"{name}: {error}."
        raise network.fault("life_expectancies", reason) from None


def _one_sex(network: Network, name: str, family: families.Family, sex: str) -> Floats:
    """Women outlive men by `sex_gap`, and the two average to the level when weighted by births."""
    boys, girls = shares(network.conventions.births)
    return _solve(
        network, name, [(1.0, family)], network.spec.sex_gap * (boys if sex == "female" else -girls)
    )


def _tabulated(network: Network, model_life_tables: pl.DataFrame, name: str) -> dict[str | None, _Levels]:
    levels: dict[str | None, _Levels] = {}
    for sex in SEXES:
        if model_life_tables.filter(family=name, sex=sex).is_empty():
            raise network.fault("family", f"model_life_tables has no {sex} tables for {name!r}.")
        nominal, qx = abridged_tables(model_life_tables, name, sex, network.conventions.starts)
        family = families.tabulated_family(qx)
        position = _one_sex(network, name, family, sex)
        level = families.along(nominal[:, None], position)[:, 0] if len(nominal) > 1 else position * np.nan
        beyond = (position < -1e-9) | (position > len(nominal) - 1 + 1e-9)
        levels[sex] = _Levels(family.probabilities(position), level, beyond)
    return levels


def _ledermann(network: Network, coefficients: pl.DataFrame) -> dict[str | None, _Levels]:
    """One entry serves both sexes. It is solved on the both-sex coefficients, if there are any."""
    closed = len(network.conventions.starts) - 1
    models: dict[str | None, families.Family] = {}
    for sex in (*SEXES, None):
        rows = coefficients.filter(pl.col("sex").eq_missing(pl.lit(sex, pl.String))).sort("age")
        if sex and rows.is_empty():
            cause = (
                f"Ledermann's model needs {sex} rows in ledermann_coefficients. popduck does not carry them."
            )
            raise network.fault("family", cause)
        if rows.height:
            _check_coefficients(rows)
            a0 = rows["a0"].to_numpy() - np.log10(network.spec.ledermann_per)
            models[sex] = families.ledermann_family(a0, rows["a1"].to_numpy(), closed)
    by_births = list(zip(network.conventions.births, models.values(), strict=False))
    level = _solve(network, LEDERMANN, [(1.0, models[None])] if None in models else by_births, 0.0)
    levels = {sex: _Levels(model.probabilities(level), 10**-level) for sex, model in models.items()}
    if max(level.qx[:, :-1].max() for level in levels.values()) > 1 - 1e-6:
        cause = "the coefficients give probabilities above 1. If they are for q per thousand, write 1000."
        raise network.fault("ledermann_per", cause)
    return levels


def _check_coefficients(rows: pl.DataFrame) -> None:
    expected = [0, 1, *range(5, 5 * max(rows.height - 1, 13), 5)]
    for row, age in enumerate(expected):
        if row >= rows.height or rows["age"][row] != age:
            found = rows.row(min(row, rows.height - 1), named=True)
            cause = f"ages must run 0, 1, 5, 10 and so on to 60 at least, but {age} is not next."
            raise PopduckError(Fault(found["file"], found["place"], cause))


def _brass(network: Network, standards: pl.DataFrame) -> tuple[str, dict[str | None, _Levels]]:
    """The standard is the latest table of the widest territory, unless the study names another."""
    spec = network.spec
    named = {"territory_id": spec.standard_territory, "year": spec.standard_year}
    found = standards.filter(pl.len().over("territory_id", "year") == len(SEXES))
    for column, value in named.items():
        found = found if value is None else found.filter(pl.col(column) == value)
    if found.is_empty():
        raise no_standard(network)
    territory, year = (
        found.sort("depth", -pl.col("year"), "territory_id", nulls_last=True)
        .select("territory_id", "year")
        .row(0)
    )
    levels: dict[str | None, _Levels] = {}
    for sex in SEXES:
        rates = matrix(found.filter(territory_id=territory, year=year, sex=sex)["rates"])[0]
        family = families.brass_family(abridged_probabilities(rates, network.conventions.starts, sex))
        level = _one_sex(network, BRASS, family, sex)
        levels[sex] = _Levels(family.probabilities(level), -level)
    return f"{BRASS} {territory} {year}", levels


def no_standard(network: Network) -> PopduckError:
    """The error for a study with no life table to build Brass's family on."""
    spec = network.spec
    where = f" of {spec.standard_territory!r}" if spec.standard_territory else ""
    when = f" in {spec.standard_year}" if spec.standard_year else ""
    return network.fault(
        "standard_territory" if where else "standard_year" if when else "family",
        f"there are no death rates by age{where}{when} to build a Brass family on. Add them as `mortality`,"
        f' give a family in `model_life_tables` or `ledermann_coefficients`, or set family = "{WEST}".',
    )
