"""The standard schedules that ship with popduck, at single ages."""

from functools import cache

import numpy as np
import polars as pl

from popduck.database.age_groups import graduate_some
from popduck.demography.arrays import OLDEST_AGE, SEXES
from popduck.demography.implied import Standards
from popduck.demography.mortality import mortality_schedule
from popduck.inputs.shipped import PROJECT_DIR


@cache
def standards() -> Standards:
    """The standard schedules in `seeds/standard`."""
    deaths, falls, births = (
        pl.read_csv(PROJECT_DIR / "seeds" / "standard" / f"{name}.csv")
        for name in ("mortality", "improvement", "fertility")
    )
    ages, mothers = (table["age"].unique().sort().to_numpy() for table in (deaths, births))
    rates = deaths.sort("level", pl.col("sex") == "female", "age")["rate"].to_numpy()
    middles = ages + (np.diff(ages, append=OLDEST_AGE + 1) - 1) / 2
    return Standards(
        deaths["level"].unique().sort().to_numpy() * 1.0,
        mortality_schedule(rates.reshape(-1, 2, len(ages)), ages),
        np.stack(
            [np.interp(np.arange(OLDEST_AGE + 1), middles, falls.filter(sex=sex)["fall"]) for sex in SEXES]
        ),
        graduate_some(5 * births["rate"].to_numpy().reshape(-1, len(mothers)), mothers, mothers + 4),
        births.filter(age=mothers[0])["life_expectancy"].to_numpy(),
    )
