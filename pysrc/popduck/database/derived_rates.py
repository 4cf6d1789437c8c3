"""The rates that turn people into workers, pupils or households, for the engine and for the results alike."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from popduck.database.cells import Cells
from popduck.database.frames import Frames
from popduck.database.lists import matrix
from popduck.demography.arrays import SEXES, Bools, Floats, ratio
from popduck.demography.headship import faded
from popduck.study.projections import Projection

_SCHEDULE = ["rates_from", "rates_scenario"]


@dataclass(frozen=True)
class DerivedRates(Frames):
    """One scenario's rows of `derived_sources` (`uses`), `yearly_derived_rates` and `counted_headship`."""

    uses: pl.DataFrame
    rates: pl.DataFrame
    counted: pl.DataFrame

    def rates_of(self, measure: str, cells: Cells, spec: Projection) -> tuple[Floats, Bools]:
        """The rates [1 January from the base on, territory, sex, age], and which territories have any.

        Counted households give headship its level. The user's rates for all scenarios then give only its
        change, if they have any. Rates that name a scenario hold as they are.
        """
        rates = np.zeros((len(spec.years), len(cells), len(SEXES), spec.open_age + 1))
        uses = cells.own(self.uses.filter(measure=measure))
        given = self.rates.filter(pl.col("year").is_in(spec.years), measure=measure).with_row_index()
        rows = uses.join(given.drop("rates"), on=_SCHEDULE, nulls_equal=True)
        at = rows.select(pl.col("year") - spec.base_year, "row", (pl.col("sex") == "female").cast(int))
        rates[tuple(at.to_numpy().T)] = matrix(given["rates"])[rows["index"], : spec.open_age + 1]
        counted = cells.own(self.counted.filter(measure == "households"))
        if (free := counted.join(uses.drop_nulls("rates_scenario"), on="row", how="anti")).height:
            start, limit = (matrix(free[name])[:, None] for name in ("rates", "limit_rates"))
            own, leads = rates[:, free["row"]], np.arange(len(spec.years))[:, None, None, None]
            changes = (own != own[0]).any(axis=(0, 2, 3))
            rates[:, free["row"]] = faded(start, limit, leads * 1.0)
            rates[:, free["row"].filter(changes)] = start[changes] * ratio(
                own[:, changes], own[0, changes], 1.0
            )
        return rates, cells.among(uses) | cells.among(counted)
