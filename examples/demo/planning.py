"""Anatia's households and schools, which are as fictional as the rest."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from simulation import TOWNS, Year

Rows = Iterable[Sequence[Any]]

CENSUSES = (2015, 2025)
HEADS = {"20-29": (20, 30, 0.2), "30-49": (30, 50, 0.5), "50-74": (50, 75, 0.57), "75+": (75, None, 0.66)}
ALONE = {"20-29": 0.3, "30-49": 0.17, "50-74": 0.24, "75+": 0.45}
NEIGHBOURS = {"01004": "01001", "01006": "01005", "01007": "01002", "02004": "02002", "02005": "02001"}
"""Towns whose older pupils travel, and where to."""
PRIMARY, SECONDARY = range(1, 7), range(7, 11)


def households(stocks: list[Year]) -> Rows:
    """Two censuses, between which more people came to live alone."""
    for year in (each for each in stocks if each.year in CENSUSES):
        for (code, *_), people in zip(TOWNS, year.stock.sum(axis=(1, 2)), strict=True):
            for age, (first, end, rate) in HEADS.items() if people.any() else ():
                since = year.year - CENSUSES[-1]
                heads = round(people[first:end].sum() * rate * (1 + 0.002 * since))
                alone = round(heads * (ALONE[age] + 0.003 * since))
                yield code, year.year, age, "One person", alone
                yield code, year.year, age, "Two or more", heads - alone


def schools(stocks: list[Year]) -> Iterator[tuple[str, str, Rows]]:
    """Primary schools in each town, and secondary schools in most."""
    random, listed, rolls = np.random.default_rng(7), [], []
    years = [year for year in stocks if 2018 <= year.year <= 2024]
    children = np.array([year.stock.sum(axis=(1, 2)) for year in years])
    for row, (code, name, *_) in enumerate(TOWNS):
        group = NEIGHBOURS.get(code, code)
        served = [at for at, (other, *_) in enumerate(TOWNS) if NEIGHBOURS.get(other, other) == code]
        own = []
        for kind, grades, towns, size in (
            ("Primary", PRIMARY, [row], 900),
            ("Secondary", SECONDARY, served, 1500),
        ):
            count = int(np.ceil(children[-1, towns][:, np.array(grades) + 5].sum() / size))
            own += [
                (f"{kind} {at + 1}" if count > 1 else kind, grades, towns, 0.9 / count) for at in range(count)
            ]
        for number, (kind, grades, towns, share) in enumerate(own, 1):
            expected = share * children[:, towns].sum(axis=1)[:, np.array(grades) + 5]
            pupils = random.binomial(np.round(expected / 0.7).astype(int), 0.7)
            capacity = 10 * round(pupils[-1].sum() * random.uniform(0.098, 0.118))
            listed.append((f"{code}-{number}", f"{name} {kind}", code, group, capacity))
            rolls += [
                (f"{code}-{number}", year.year, grade, count)
                for year, counts in zip(years, pupils, strict=True)
                for grade, count in zip(grades, counts, strict=True)
            ]
    yield "schools", "school_id,name,territory_id,group,capacity", listed
    yield "school_rolls", "school_id,year,grade,pupils", rolls
