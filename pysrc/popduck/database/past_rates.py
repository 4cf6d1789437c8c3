"""The birth and death rates that each territory takes in each past year, as arrays."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from popduck.database.cells import Cells
from popduck.database.frames import Frames
from popduck.database.lists import matrix
from popduck.demography.arrays import OLDEST_AGE, Bools, Floats, Ints


@dataclass(frozen=True)
class YearlyRates:
    """`rates` [source, year, sex, age] by age at the event, and the `source` of each territory.

    `is_observed` [source, year] marks the years that have a table, and `is_known` also those between them.
    The last source has no rates, and serves the territories that have none.
    """

    source: Ints
    first_year: int
    rates: Floats
    is_known: Bools
    is_observed: Bools

    def of(self, year: int) -> Floats:
        """[territory, sex, age]"""
        return np.asarray(self.rates[self.source, year - self.first_year])


@dataclass(frozen=True)
class PastRateTables(Frames):
    """Rows of `rate_sources` and `past_rates`."""

    sources: pl.DataFrame
    rates: pl.DataFrame

    def yearly(self, component: str, cells: Cells, years: range, column: str = "rates") -> YearlyRates:
        """The rates of `fertility` or `mortality` in these years, from a `column` of `past_rates`."""
        used = cells.column(self.sources.filter(component=component), "rates_from_id")
        ids = used.drop_nulls().unique().sort().to_frame("territory_id").with_row_index("source")
        rows = self.rates.filter(pl.col("year").is_in(years), component=component).join(ids, "territory_id")
        at = rows["source"].to_numpy(), rows["year"].to_numpy() - years.start
        rates = np.zeros((ids.height + 1, len(years), 2, OLDEST_AGE + 1))
        rates[*at, (rows["sex"] == "female").cast(int).to_numpy()] = matrix(rows[column])
        flags = np.zeros((2, *rates.shape[:2]), dtype=bool)
        flags[:, *at] = rows.select("is_known", "is_observed").to_numpy().T
        source = used.replace_strict(ids["territory_id"], ids["source"], default=ids.height)
        return YearlyRates(source.cast(pl.Int64).to_numpy(), years.start, rates, *flags)
