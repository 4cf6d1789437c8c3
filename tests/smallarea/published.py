"""The published series of Spain, Málaga and Bavaria as arrays, and back-tests on them without a build."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import polars as pl

from popduck.demography.graduation import graduate
from popduck.demography.smallarea import Control, observed
from shared_data import shared

MERGED_BACK = {"29902": "29015", "29903": "29084", "29904": "29084"}
CENSUSES = {"bavaria": (2012, 2023)}
"""The first 1 January after each census that moved the series."""


@dataclass(frozen=True)
class Series:
    """Every year of the territories with an unbroken series."""

    years: np.ndarray
    totals: np.ndarray
    area: np.ndarray
    area_km2: np.ndarray | None
    breaks: np.ndarray
    age_years: np.ndarray
    ages: np.ndarray

    def history(self, base_year):
        past, with_ages = self.years <= base_year, self.age_years <= base_year
        return observed(
            self.years[past],
            self.totals[:, past],
            self.area,
            age_years=self.age_years[with_ages],
            ages=self.ages[:, with_ages],
            breaks=self.breaks[:, past],
            area_km2=self.area_km2,
        )

    def control(self, base_year, last_year):
        """The areas as they turned out."""
        totals = self._by_area(self.totals[:, (self.years > base_year) & (self.years <= last_year)])
        if base_year not in self.age_years:
            return Control(last_year, totals)
        later = (self.age_years > base_year) & (self.age_years <= last_year)
        return Control(last_year, totals, self._by_area(self.ages[:, later]))

    def found(self, year):
        return self.totals[:, self.years == year][:, 0]

    def found_ages(self, year):
        return self.ages[:, self.age_years == year][:, 0]

    def median_error(self, projection, year):
        """The median absolute error, in percent, of the totals of a projection's last `year`."""
        return 100 * np.median(np.abs(projection.totals[:, -1] / self.found(year) - 1))

    def age_error(self, projection, year):
        """The median territory's absolute errors by sex and five-year age to 85+, as a percentage."""
        missed = self.found_ages(year)
        for area in np.unique(self.area):
            missed[self.area == area] -= projection.ages(area)[:, -1]
        grouped = np.abs(np.add.reduceat(missed, np.arange(0, 86, 5), axis=-1))
        return 100 * np.median(grouped.sum(axis=(1, 2)) / self.found(year))

    def _by_area(self, values):
        return np.stack([values[self.area == area].sum(axis=0) for area in np.unique(self.area)])


@cache
def series(study):
    folder = shared(f"studies/{study}/data")
    file = next(folder.glob("population.*"))
    text = {"territory_id": pl.String, "parent_id": pl.String}
    rows = pl.read_parquet(file) if file.suffix == ".parquet" else pl.read_csv(file, schema_overrides=text)
    rows = rows.with_columns(
        pl.col("territory_id").replace(MERGED_BACK if study == "malaga" else {}),
        pl.col("age").str.extract(r"(\d+)").cast(int),
    ).filter(pl.col("year").n_unique().over("territory_id") == pl.col("year").n_unique())
    places = pl.read_csv(folder / "territories.csv", schema_overrides=text)
    places = places.join(rows, on="territory_id", how="semi").sort("territory_id")
    years = rows["year"].unique().sort().to_numpy()
    age_years = rows.drop_nulls("age")["year"].unique().sort().to_numpy()
    totals = _dense(rows, "territory_id", "year")
    ages = []
    for year in age_years:
        then = rows.filter(year=year)
        grouped = _dense(then, "territory_id", "sex", "age")[:, ::-1]
        ages.append(graduate(grouped, then["age"].unique().sort().to_numpy()))
    return Series(
        years=years,
        totals=totals,
        area=places["parent_id"].rank("dense").to_numpy().astype(int) - 1,
        area_km2=places["area_km2"].to_numpy() if "area_km2" in places else None,
        breaks=np.broadcast_to(np.isin(years, CENSUSES.get(study, ())), totals.shape),
        age_years=age_years,
        ages=np.stack(ages, axis=1),
    )


def _dense(rows, *axes):
    at = tuple(rows[axis].rank("dense").to_numpy().astype(int) - 1 for axis in axes)
    cells = np.zeros([index.max() + 1 for index in at])
    np.add.at(cells, at, rows["population"].to_numpy())
    return cells
