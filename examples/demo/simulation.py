"""Simulates the people of Anatia, a fictional region, year by year. Every parameter is invented."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Counts = NDArray[np.int64]
Floats = NDArray[np.float64]

AGE = np.arange(101)
YEARS = range(2012, 2026)
SPLIT_YEAR, SPLIT_FROM, SPLIT_TO = 2017, 1, 6
SUBGROUPS = ("national", "foreign")

# id, name, km², people at the start, pull on migrants
TOWNS = [
    ("01001", "Mallard Bay", 62, 148_000, 1.10),
    ("01002", "Eider Sands", 85, 34_000, 1.45),
    ("01003", "Pintail", 40, 12_500, 1.30),
    ("01004", "Scoter Point", 28, 6_100, 1.05),
    ("01005", "Wigeon Marsh", 110, 2_300, 0.90),
    ("01006", "Smew", 19, 640, 0.85),
    ("01007", "New Eider", 12, 0, 1.60),
    ("02001", "Tealbridge", 74, 41_000, 1.00),
    ("02002", "Gadwall", 130, 8_200, 0.85),
    ("02003", "Pochard Falls", 95, 2_900, 0.75),
    ("02004", "Garganey", 160, 780, 0.65),
    ("02005", "Upper Goldeneye", 58, 95, 0.60),
]
MOBILITY = 0.25 + 0.8 * np.exp(-AGE / 9) + 2.2 * np.exp(-(((AGE - 28) / 9) ** 2))


def death_rates(year: float) -> Floats:
    """[sex, age]"""
    level = np.array([[1.0], [0.55]]) * 0.985 ** (year - 2012)
    return level * (0.0036 * (AGE == 0) + 0.00015 + 0.000016 * np.exp(0.103 * AGE))


def birth_rates(year: float) -> Floats:
    """[age]"""
    curve = np.exp(-(((AGE - 30.5 - 0.06 * (year - 2012)) / 5.5) ** 2) / 2) * (AGE >= 15) * (AGE < 50)
    return (1.52 - 0.012 * (year - 2012)) * curve / curve.sum()


@dataclass
class Year:
    """One 1 January, and the year that follows. Arrays are [town, subgroup, sex, age] unless marked."""

    year: int
    stock: Counts
    mothers: Counts  # [town, age]
    babies: Counts  # [town, sex]
    deaths: Counts
    arrivals: Counts
    departures: Counts
    moves: Counts  # [origin, destination]
    marriages: Counts  # [town]


def simulate(seed: int = 2025) -> Iterator[Year]:
    """Every year of the history."""
    rng = np.random.default_rng(seed)
    size, pull = (np.array([town[column] for town in TOWNS], dtype=float) for column in (3, 4))
    waves = (1 + 0.45 * np.exp(-(((AGE - 42) / 14) ** 2))) * np.exp(-death_rates(2000).cumsum(axis=1))
    pyramids = (
        np.stack([0.92 * waves, 0.08 * waves * MOBILITY])
        * np.exp(np.outer(1 - pull, AGE / 45))[:, None, None]
    )
    stock = rng.poisson(size[:, None, None, None] * pyramids / pyramids.sum(axis=(1, 2, 3), keepdims=True))
    for year in YEARS:
        if year == SPLIT_YEAR:
            stock[SPLIT_TO] = rng.binomial(stock[SPLIT_FROM], 0.08)
            stock[SPLIT_FROM] -= stock[SPLIT_TO]
        following, record = _one_year(rng, year, stock, pull)
        yield record
        stock = following


def _one_year(rng: np.random.Generator, year: int, stock: Counts, pull: Floats) -> tuple[Counts, Year]:
    size = stock.sum(axis=(1, 2, 3))
    mothers = rng.poisson(stock[:, :, 1] * birth_rates(year))
    born = mothers.sum(axis=2)
    nationals = rng.binomial(born[:, 1], 0.4)
    born += nationals[:, None] * np.array([1, -1])
    boys = rng.binomial(born, 0.514)
    alive = np.concatenate([np.stack([boys, born - boys], axis=2)[..., None], stock[..., :-1]], axis=3)
    alive[..., -1] += stock[..., -1]
    babies = alive[..., 0].sum(axis=1)

    deaths = rng.binomial(alive, -np.expm1(-death_rates(year)))
    alive = alive - deaths
    departures = rng.binomial(alive, np.array([0.012, 0.07])[:, None, None] * MOBILITY)
    alive -= departures
    profile = np.array([0.5, 0.5])[:, None, None] * MOBILITY * np.exp(-((AGE / 80) ** 6)) * np.ones((2, 1))
    boom = 1 + 0.15 * np.sin(year / 1.7)
    arrivals = rng.poisson((0.021 * boom * size * pull)[:, None, None, None] * profile / profile.sum())
    naturalised = rng.binomial(alive[:, 1], 0.035)
    alive += naturalised[:, None] * np.array([1, -1])[:, None, None]

    movers = rng.binomial(alive, 0.012 * MOBILITY)
    draw = size**0.9 * pull * (1 - np.eye(len(size)))
    sent = rng.multinomial(movers, (draw / draw.sum(axis=1, keepdims=True))[:, None, None, None])
    following = alive - movers + np.moveaxis(sent.sum(axis=0), -1, 0) + arrivals
    moves, marriages = sent.sum(axis=(1, 2, 3)), rng.poisson(0.0036 * size)
    return following, Year(
        year, stock, mothers.sum(axis=1), babies, deaths, arrivals, departures, moves, marriages
    )
