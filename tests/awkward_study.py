"""A small fictional study with awkward names, and series that disagree on sexes, ages and years."""

from itertools import product

import numpy as np

from studies import write_study

TOWNS = {
    "007": ("=1+1", "N", 40.0),
    "008": ('L\'Àlora, "la vieja"', "N", 7.0),
    "009": ("@Hamlet", "N", 0.3),
    "101": ("+Sud; -Est", "S", 90.0),
    "102": ("https://example.org", "S", 12.0),
}
SEXES = ("male", "female")
FIVE_YEARS = [*(f"{age}-{age + 4}" for age in range(0, 85, 5)), "85+"]
SCHOOL_AGES = ["0-2", "3-5", "6-14", "15-17", "18-64", "65+"]

STUDY = """
name = "=Fictional <i>coast</i> $title {{ x }}"

[projections.towns]
level = "town"
base_year = 2020
horizon = 2026
scenarios = ["low", "medium", "high"]

[projections.older]
level = "town"
base_year = 2017
horizon = 2024
open_age = 90

[projections.closed]
level = "town"
base_year = 2020
horizon = 2022
migration = "none"

[projections.shared]
method = "shares"
level = "town"
base_year = 2020
horizon = 2022
control = "office"
"""


def population():
    random = np.random.default_rng(8)
    for year, (town, (*_, size)), sex in product(range(2012, 2021), TOWNS.items(), SEXES):
        for group, age in enumerate(FIVE_YEARS):
            yield town, year, sex, age, random.poisson(size * (20 - group) * (1 + (year - 2012) / 200))


def published_population():
    """`office` has school ages by sex, `agency` broad ages and no sex, and `bank` totals every five years."""
    for area, year, sex in product("NS", range(2020, 2024), SEXES):
        for age, share in zip(SCHOOL_AGES, (6, 6, 16, 5, 55, 12), strict=True):
            size = (95 if area == "N" else 210) + year - 2020 + (sex == "female") / 3
            yield "office", "central", area, year, sex, age, share * size
    for age, people in {"0-14": 5000, "15-39": 7000, "40-64": 5000, "65+": 2000}.items():
        yield "agency", "base", "N", 2022, "", age, people
    yield "bank", "base", "N", 2020, "", "", 19000
    yield "bank", "base", "N", 2025, "", "", 21000


PUBLISHED_COMPONENTS = [
    # Births by the mother's age, deaths by sex and in all, arrivals by sex and departures only in all.
    ("office", "central", "N", 2020, "", "15-29", 100, "", "", "", ""),
    ("office", "central", "N", 2020, "", "30-49", 150, "", "", "", ""),
    ("office", "central", "N", 2020, "male", "", "", 60, 200, "", ""),
    ("office", "central", "N", 2020, "female", "", "", 50, 160, "", ""),
    ("office", "central", "N", 2020, "", "", "", 110, "", 300, ""),
    # No migration is published for 2021, and only its balance for 2022.
    ("office", "central", "N", 2021, "", "", 240, 115, "", "", ""),
    ("office", "central", "N", 2022, "", "", 230, 120, "", "", -15),
]


def tables():
    towns = [(town, name, "town", area, 10) for town, (name, area, _) in TOWNS.items()]
    areas = [
        ("N", "{{ 1 / 0 }}'; drop table territories; --", "county", "C", ""),
        ("S", "</script><b>x", "county", "C", ""),
    ]
    years = list(product(TOWNS.items(), range(2012, 2020)))
    return {
        "territories:territory_id,name,level,parent_id,area_km2": [
            ("C", "Costa", "region", "", ""),
            *areas,
            *towns,
        ],
        "zones:zone_id,name,kind,territory_id": [("Z", "Bay", "basin", town) for town in ("008", "101")],
        "population:territory_id,year,sex,age,population": population(),
        "births:territory_id,year,births": [(town, year, int(5 * spec[2])) for (town, spec), year in years],
        "deaths:territory_id,year,deaths": [(town, year, int(3 * spec[2])) for (town, spec), year in years],
        "mortality:territory_id,year,sex,age,rate": [
            ("C", 2016, sex, age, round((4e-5 if sex == "male" else 2e-5) * np.exp(0.095 * age) + 2e-4, 6))
            for sex, age in product(SEXES, range(101))
        ],
        "fertility:territory_id,year,age,rate": [
            ("C", 2016, age, rate)
            for age, rate in zip(FIVE_YEARS[3:10], (0.01, 0.04, 0.08, 0.1, 0.06, 0.01, 0.001), strict=True)
        ],
        "published_population:projection,scenario,territory_id,year,sex,age,population": (
            published_population()
        ),
        "published_components:projection,scenario,territory_id,year,sex,age,"
        "births,deaths,immigrants,emigrants,net_migration": PUBLISHED_COMPONENTS,
    }


def write(folder):
    return write_study(folder, STUDY, tables())
