"""Random courses for fertility, mortality and migration around a scenario.

Each has three parts: one common to all territories, one to an area, and a territory's own. Every part comes
from a stream keyed by the seed, the trajectory and the place's code, so how the work is split changes
nothing. Trajectories come in pairs with opposite draws, which keeps their median on the scenario.
"""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from popduck.demography.arrays import Floats, Ints, floats, ratio

FERTILITY_SWING, FERTILITY_PERSISTENCE = 0.049, 0.966
"""The yearly deviation of log fertility, and the share of it that is left a year later.

The middle 80% of the UN's low-fertility countries changed by ±0.3 children in ten years,
and by little more in 25.
"""
MORTALITY_SWING = 0.032
"""The yearly deviation of log death rates, which never wears off.

In the same countries, the gain in life expectancy over ten years varied by ±1.3 years.
"""
MIGRATION_PERSISTENCE = 0.9
_CHILDREN_SWING = 0.008
"""The deviation of children's yearly rate of net migration, beyond their part in the total's.

Over the years that a pupil has lived, it comes to the `drift` of the young in `uncertainty.AGES`.
"""
_CHANCE_OF_MOVES = 0.33
"""A cohort of n people gains or loses this times √n by chance in a year, judging by past errors."""

_PARTS = np.sqrt([0.8, 0.1, 0.1])
"""How fertility's and mortality's deviations divide into the common part, the area's and the territory's."""
_FERTILITY, _MORTALITY, _MIGRATION, _CHILDREN, _BIRTHS, _DEATHS, _AGES = range(7)


def swing(logs: list[Floats], usual: float, has_trend: bool) -> float:
    """The yearly deviation that the five-year changes of these yearly series show, blended with the `usual`.

    Thirty years of them get half the weight.
    """
    changes = [series[5:] - series[:-5] for series in logs if len(series) > 5]
    squares = [np.mean((each - has_trend * each.mean()) ** 2) / 5 for each in changes]
    years = max(map(len, changes), default=0)
    return float(np.sqrt((years * np.mean(squares or 0.0) + 30 * usual**2) / (years + 30)))


@dataclass(frozen=True)
class Drawn:
    """Factors on `fertility` and `mortality`, and net `migrants` to add, as [year, trajectory, territory].

    `luck`, each cohort's chance gain or loss, also has an age axis.
    """

    fertility: Floats
    mortality: Floats
    migrants: Floats
    luck: Floats


@dataclass(frozen=True)
class Doubts:
    """What is unknown about the territories `ids`, whose `area` is an index in `area_ids`.

    `cohorts` [..., age] at the year's end, `births` and `deaths` are the scenario's. The scales of
    `uncertainty` are those of `all_together`, of the territory's area (`around`) and its `own`. All are
    [year, territory]. Where a control decides the area's course, `is_controlled`, only the last is drawn.
    """

    seed: int
    ids: tuple[str, ...]
    area_ids: tuple[str, ...]
    area: Ints
    cohorts: Floats
    births: Floats
    deaths: Floats
    all_together: Floats
    around: Floats
    own: Floats
    is_controlled: bool = False
    fertility_swing: float = FERTILITY_SWING
    mortality_swing: float = MORTALITY_SWING

    @cached_property
    def people(self) -> Floats:
        """The total population [year, territory]."""
        return floats(self.cohorts.sum(axis=-1))

    def drawn(self, numbers: range) -> Drawn:
        """The trajectories with these `numbers`, from 0."""
        ages = self.cohorts.shape[-1]
        own = self._normals(numbers, [f"territory {code}" for code in self.ids], _AGES + ages)
        area = self._normals(numbers, [f"area {code}" for code in self.area_ids], _BIRTHS)[:, :, self.area]
        common = self._normals(numbers, ["all"], _BIRTHS)
        shared = 0.0 if self.is_controlled else 1.0
        vital = shared * (_PARTS[0] * common + _PARTS[1] * area) + _PARTS[2] * own[..., :_BIRTHS]

        def factor(kind: int, size: float, persistence: float, chance: Floats, expected: Floats) -> Floats:
            poisson = 1 + np.clip(chance / np.sqrt(expected[:, None] + 1), -1, 1)
            return floats(np.exp(size * _persisting(vital[..., kind], persistence)) * poisson)

        # What births, deaths and chance will add to the spread is left out of migration's.
        around = _without(self.around, self._vital_scale())
        together = np.minimum(_without(self.all_together, self._vital_scale()), 0.9 * around)
        chance = _CHANCE_OF_MOVES * np.sqrt(np.cumsum(1 / (self.people + ages), axis=0))
        local = _without(self.own, chance)[:, None] * _wandering(own)
        first = np.flatnonzero(np.diff(self.area, prepend=-1))
        sums = (np.add.reduceat(each * self.people[:, None], first, axis=-1) for each in (local, 1.0))
        off = local - ratio(*sums)[..., self.area]
        off += shared * together[:, None] * _wandering(common)
        off += shared * np.sqrt(around**2 - together**2)[:, None] * _wandering(area)
        return Drawn(
            factor(_FERTILITY, self.fertility_swing, FERTILITY_PERSISTENCE, own[..., _BIRTHS], self.births),
            factor(_MORTALITY, self.mortality_swing, 1.0, own[..., _DEATHS], self.deaths),
            np.diff(np.tanh(off) * self.people[:, None], axis=0, prepend=0),
            own[..., _AGES:] * (_CHANCE_OF_MOVES * self.cohorts / np.sqrt(self.cohorts + 1))[:, None]
            + _CHILDREN_SWING * _steady(vital[..., _CHILDREN])[..., None] * self._more_children()[:, None],
        )

    def _more_children(self) -> Floats:
        """[year, territory, age]: as many children again, in place of people of working age."""
        children, working = self.cohorts[..., :15], self.cohorts[..., 15:65]
        taken = np.minimum(ratio(children.sum(axis=-1), working.sum(axis=-1)), 1.0)[..., None] * working
        return np.concatenate([children, -taken, 0 * self.cohorts[..., 65:]], axis=-1)

    def _normals(self, numbers: range, keys: list[str], kinds: int) -> Floats:
        """Normal draws [year, trajectory, key, kind]. Migration's are Student's t, 5 degrees of freedom."""
        found = np.empty((len(self.people), len(numbers), len(keys), kinds))
        for place, key in enumerate(keys):
            code = int.from_bytes(hashlib.sha256(key.encode()).digest()[:8])
            for at in range(0, len(numbers), 2):
                stream = np.random.default_rng([self.seed, numbers[at] // 2, code])
                tails, draws = np.sqrt(5 / stream.chisquare(5)), stream.standard_normal((len(found), kinds))
                draws[:, _MIGRATION] *= tails
                found[:, at, place] = draws
        found[:, 1::2] = -found[:, 0 : len(numbers) - 1 : 2]
        return found

    def _vital_scale(self) -> Floats:
        """The deviation of the log total [year, 1] due to fertility and mortality, at crude rates of 1%."""
        each_year = np.eye(len(self.people))
        effects = (
            0.01 * size * np.cumsum(_persisting(each_year, persistence), axis=0)
            for size, persistence in (
                (self.fertility_swing, FERTILITY_PERSISTENCE),
                (self.mortality_swing, 1.0),
            )
        )
        return floats(np.sqrt(np.sum([effect**2 for effect in effects], axis=(0, 2)))[:, None])


def _persisting(draws: Floats, persistence: float) -> Floats:
    """[year, ...]: each year's draw, on top of what is left of the years before."""
    path = draws.copy()
    for year in range(1, len(path)):
        path[year] += persistence * path[year - 1]
    return path


def _steady(draws: Floats) -> Floats:
    """[year, ...]: a migration rate that persists, with a standard deviation of 1 from the first year."""
    new = np.sqrt(1 - MIGRATION_PERSISTENCE**2)
    return _persisting(np.concatenate([draws[:1], new * draws[1:]]), MIGRATION_PERSISTENCE)


def _wandering(normals: Floats) -> Floats:
    """[year, ...]: the running sum of such a rate, over its standard deviation in that year."""
    deviation = np.sqrt((_steady(np.eye(len(normals))).cumsum(axis=0) ** 2).sum(axis=1))
    return floats(_steady(normals[..., _MIGRATION]).cumsum(axis=0) / deviation[:, None, None])


def _without(scale: Floats, part: Floats) -> Floats:
    """What is left of `scale` besides an independent `part`, but at least a third of it."""
    return floats(np.sqrt(np.maximum(scale**2 - part**2, scale**2 / 9)))
