"""Reads families out of the input table `model_life_tables`."""

import polars as pl

from popduck.demography.arrays import Floats
from popduck.udfs.lists import by_layout
from popduck.udfs.schedules import mortality_groups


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
