"""Writes the tables of Anatia, a fictional region: `python make_data.py [FOLDER]`."""

import csv
import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from shapes import boundaries
from simulation import (
    SPLIT_FROM,
    SPLIT_TO,
    SPLIT_YEAR,
    SUBGROUPS,
    TOWNS,
    Year,
    birth_rates,
    death_rates,
    simulate,
)

from planning import households, schools

Rows = Iterable[Sequence[Any]]

SEXES = ("male", "female")
PROVINCES = {"01": "Mallard Coast", "02": "Teal Highlands"}
IDS = [town[0] for town in TOWNS]
FIVE_YEARS, BROAD, ABRIDGED = range(0, 90, 5), (0, 15, 25, 35, 50, 65), (0, 1, *range(5, 101, 5))


def groups(by_age: Any, starts: Sequence[int], mean: bool = False) -> Iterator[tuple[str, Any]]:
    """Age labels with their sums, or their means to four significant figures."""
    for first, end in zip(starts, [*starts[1:], None], strict=True):
        label = f"{first}+" if end is None else f"{first}-{end - 1}" if end > first + 1 else str(first)
        yield label, f"{by_age[first:end].mean():.4g}" if mean else by_age[first:end].sum()


def towns(year: Year) -> list[tuple[int, str]]:
    """Those that exist."""
    return [(row, code) for row, code in enumerate(IDS) if year.stock[row].any()]


def in_province(counts: Any, province: str) -> Any:
    """The sum over its towns."""
    return counts[[code.startswith(province) for code in IDS]].sum(axis=0)


def by_cell(years: list[Year], name: str, starts: Sequence[int], *more: str) -> Rows:
    """Rows of territory, year, sex, age, subgroup and count."""
    for year in years:
        for (row, code), sex, subgroup in product(towns(year), range(2), range(2)):
            for age, count in groups(getattr(year, name)[row, subgroup, sex], starts):
                yield code, year.year, SEXES[sex], age, SUBGROUPS[subgroup], *more, count


def observed(stocks: list[Year]) -> Iterator[tuple[str, str, Rows]]:
    """Each table's name, header and rows. Towns register totals, and provinces ages, as is usual."""
    past, recent = stocks[:-1], stocks[-11:-1]
    yield (
        "territories",
        "territory_id,name,level,parent_id,area_km2",
        [
            ("AN", "Anatia", "region", "", ""),
            *((code, name, "province", "AN", "") for code, name in PROVINCES.items()),
            *((code, name, "municipality", code[:2], area) for code, name, area, *_ in TOWNS),
        ],
    )
    valley = ("01005", "01006", "02002", "02003")
    yield (
        "zones",
        "zone_id,name,kind,territory_id",
        [("Z1", "Reed Valley", "school district", code) for code in valley],
    )
    yield "territory_changes", "year,from_id,to_id", [(SPLIT_YEAR, IDS[SPLIT_FROM], IDS[SPLIT_TO])]
    yield "population", "territory_id,year,sex,age,subgroup,population", by_cell(stocks, "stock", FIVE_YEARS)
    births, deaths = [], []
    for year in past:
        for (row, code), sex in product(towns(year), range(2)):
            births.append((code, year.year, SEXES[sex], "", year.babies[row, sex]))
            deaths.append((code, year.year, SEXES[sex], "", year.deaths[row, :, sex].sum()))
        for code in PROVINCES:
            mothers = list(groups(in_province(year.mothers, code), range(15, 51, 5)))[:-1]
            births += [(code, year.year, "", *group) for group in mothers]
            for sex, died in zip(SEXES, in_province(year.deaths, code).sum(axis=0), strict=True):
                deaths += [(code, year.year, sex, *group) for group in groups(died, FIVE_YEARS)]
    yield "births", "territory_id,year,sex,mother_age,births", births
    yield "deaths", "territory_id,year,sex,age,deaths", deaths
    for table, name in (("immigration", "arrivals"), ("emigration", "departures")):
        yield (
            table,
            "territory_id,year,sex,age,subgroup,scope,migrants",
            by_cell(recent, name, BROAD, "outside"),
        )
    yield (
        "moves",
        "origin_id,destination_id,year,migrants",
        [
            (IDS[origin], IDS[destination], year.year, year.moves[origin, destination])
            for year in recent
            for origin, destination in zip(*np.nonzero(year.moves), strict=True)
        ],
    )
    yield (
        "marriages",
        "territory_id,year,marriages",
        [(code, year.year, year.marriages[row]) for year in past for row, code in towns(year)],
    )
    yield "mortality", "territory_id,year,sex,age,rate", mortality("AN", years=[year.year for year in past])
    yield "fertility", "territory_id,year,age,rate", fertility("AN", years=[year.year for year in past])


def mortality(*keys: str, years: Iterable[int]) -> Rows:
    """Rows of year, sex, age and rate."""
    for year, sex in product(years, range(2)):
        yield from (
            (*keys, year, SEXES[sex], *group) for group in groups(death_rates(year)[sex], ABRIDGED, True)
        )


def fertility(*keys: str, years: Iterable[int]) -> Rows:
    """Rows of year, age and rate."""
    for year in years:
        yield from (
            (*keys, year, *group) for group in list(groups(birth_rates(year), range(15, 51, 5), True))[:-1]
        )


def assumed(stocks: list[Year]) -> Iterator[tuple[str, str, Rows]]:
    """A planner's scenario for the region, and an older projection by someone else."""
    port, last = ("AN", "new_port"), stocks[-2]
    yield (
        "assumed_mortality",
        "territory_id,scenario,year,sex,age,rate",
        mortality(*port, years=range(2025, 2045, 4)),
    )
    yield "assumed_fertility", "territory_id,scenario,year,age,rate", fertility(*port, years=[2025])
    for table, counts in (("assumed_immigration", last.arrivals), ("assumed_emigration", last.departures)):
        yield (
            table,
            "territory_id,scenario,year,sex,age,migrants",
            [
                (*port, 2025, SEXES[sex], *group)
                for sex in range(2)
                for group in groups(counts[:, :, sex].sum(axis=(0, 1)), BROAD)
            ],
        )
    yield (
        "assumed_levels",
        "territory_id,scenario,year,measure,value",
        [(*port, year, "immigrants", count) for year, count in ((2028, 8000), (2033, 8000), (2040, 6200))],
    )
    yield (
        "assumed_transitions",
        "territory_id,scenario,year,from_subgroup,to_subgroup,rate",
        [(code, "medium", 2025, "foreign", "national", 0.035) for code in PROVINCES],
    )
    yield (
        "developments",
        "territory_id,scenario,year,name,dwellings,persons_per_dwelling",
        [("01002", "new_homes", year, "The Saltings", 400, 2.4) for year in range(2026, 2031)],
    )
    base = next(year for year in stocks if year.year == 2020)
    population, components = [], []
    for code in PROVINCES:
        older = ("outlook_2020", "medium", code)
        for lead, sex in product(range(0, 21, 5), range(2)):
            aged = in_province(base.stock, code)[:, sex].sum(axis=0) * np.exp(
                lead * (np.arange(101) - 38) / 2500
            )
            population += [
                (*older, 2020 + lead, SEXES[sex], age, round(count))
                for age, count in groups(aged, FIVE_YEARS)
            ]
        born, died = (in_province(counts, code).sum() for counts in (base.babies, base.deaths))
        components += [(*older, 2020 + lead, born - 4 * lead, died + 9 * lead) for lead in range(20)]
    yield "published_population", "projection,scenario,territory_id,year,sex,age,population", population
    yield "published_components", "projection,scenario,territory_id,year,births,deaths", components


def derived(stocks: list[Year]) -> Iterator[tuple[str, str, Rows]]:
    """Visitors, pupils, households, schools, and the rates of schooling and work."""
    now = stocks[-1]
    yield (
        "linked_population",
        "territory_id,year,link,people,days_present",
        [
            ("01001", 2021, "work", 14_000, 75),
            ("01002", 2021, "second_home", 21_000, 45),
            ("01002", 2021, "overnight_stays", 910_000, ""),
            ("02004", 2021, "second_home", 1_100, 40),
        ],
    )
    yield (
        "enrolment",
        "territory_id,year,age,pupils",
        [
            (code, now.year, f"{first}-{last}", round(0.98 * now.stock[row, ..., first : last + 1].sum()))
            for (row, code), (first, last) in product(towns(now), ((6, 11), (12, 15)))
        ],
    )
    yield "households", "territory_id,year,age,kind,households", households(stocks)
    yield from schools(stocks)
    rates = {
        "pupils": {"0-2": 0.4, "3-15": 0.98, "16-17": 0.9},
        "labour_force": {"16-24": 0.4, "25-54": 0.88, "55-64": 0.62, "65-74": 0.07},
    }
    yield (
        "derived_rates",
        "measure,territory_id,year,age,rate",
        [(measure, "AN", now.year, *band) for measure, bands in rates.items() for band in bands.items()],
    )


def main(folder: Path) -> None:
    """Write every table."""
    folder.mkdir(parents=True, exist_ok=True)
    stocks = list(simulate())
    for name, header, rows in (*observed(stocks), *assumed(stocks), *derived(stocks)):
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows([header.split(","), *rows])
    (folder / "boundaries.geojson").write_text(boundaries(), "utf-8", newline="")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("data"))
