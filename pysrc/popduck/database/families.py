"""Reads families out of the input table `model_life_tables`."""

import numpy as np
import polars as pl

from popduck.database.age_groups import by_layout, mortality_groups
from popduck.demography import life_table
from popduck.demography.arrays import Floats, Ints, ratio

_FEWEST_SURVIVORS = 0.01
"""Below this share of the radix, a printed l(x) has too few digits to give a probability of dying."""


def family_tables(model_life_tables: pl.DataFrame, family: str, sex: str) -> pl.DataFrame:
    """One row for each level and file of a family and sex, with lists by age; the finest comes first."""
    return (
        model_life_tables.filter(pl.col("family") == family, pl.col("sex") == sex)
        .sort("age")
        .group_by("level", "file")
        .agg("age", "mx", "lx")
        .sort("level", -pl.col("age").list.len().cast(pl.Int32), "file")
    )


def single_age_tables(model_life_tables: pl.DataFrame, family: str, sex: str) -> Floats:
    """Death rates [level, age] at single ages 0 to 100+, as `demography.model_rates` takes them.

    Of a level given in several files the finest is used; an abridged one is graduated.
    """
    tables = family_tables(model_life_tables, family, sex).unique("level", keep="first", maintain_order=True)
    last_ages = pl.col("age").list.eval(pl.element().shift(-1) - 1)
    return by_layout(tables.select(age_from="age", age_to=last_ages, value="mx"), mortality_groups)


def abridged_tables(
    model_life_tables: pl.DataFrame, family: str, sex: str, starts: Ints
) -> tuple[Floats, Floats]:
    """A family's nominal levels, and its probabilities of dying [level, closed group] between `starts`.

    Of a level given in several files the coarsest is used, since single-age tables are derived from
    abridged ones. Its own `lx` is taken where it has one, and its rates elsewhere.
    """
    tables = family_tables(model_life_tables, family, sex).unique("level", keep="last", maintain_order=True)
    rows = model_life_tables.join(tables, on=["level", "file"], how="semi").filter(family=family, sex=sex)
    from_rates = abridged_probabilities(single_age_tables(rows, family, sex), starts, sex)
    cells = tables.select("level").join(
        pl.DataFrame({"age": starts}), how="cross", maintain_order="left_right"
    )
    printed = cells.join(rows, on=["level", "age"], how="left", maintain_order="left")["lx"]
    lx = printed.to_numpy().reshape(tables.height, -1)
    usable = (lx[:, 1:] >= _FEWEST_SURVIVORS * lx[:, :1]) & (lx[:, 1:] < lx[:, :-1])
    qx = np.where(usable, 1 - ratio(lx[:, 1:], lx[:, :-1]), from_rates)
    order = np.argsort(np.cumprod(1 - qx, axis=-1) @ np.diff(starts))
    return tables["level"].to_numpy()[order], qx[order]


def abridged_probabilities(rates: Floats, starts: Ints, sex: str) -> Floats:
    """Probabilities of dying [..., closed group] between `starts`, from death rates by single age."""
    lx = life_table(rates, sex=sex).lx[..., starts]
    return 1 - ratio(lx[..., 1:], lx[..., :-1])
