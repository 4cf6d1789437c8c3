"""Random courses around a scenario, drawn from the error model of `uncertainty`.

A trajectory draws fertility, mortality and each territory's total. The totals have the widths of the
projection's ranges, and migration is whatever reaches them. Every draw comes from a stream keyed by the seed,
the trajectory and a place's code, so how the work is split changes nothing. Trajectories come in pairs with
opposite draws, which keeps their median on the scenario.
"""

import hashlib
from dataclasses import dataclass

import numpy as np
import scipy

from popduck.demography.arrays import Bools, Floats, Ints, floats, ratio
from popduck.demography.control import Areas
from popduck.demography.uncertainty import (
    AGES,
    DEVIATION,
    FERTILITY_KEPT,
    LOCAL_SHARE,
    MIGRATION_KEPT,
    MORTALITY_SWING,
    MULTIPLES,
    YEARS_PER_LOG_RATE,
    errors_at,
)

_FERTILITY, _MORTALITY, _MIGRATION, _CHILDREN, _KINDS = range(5)


@dataclass(frozen=True)
class JointErrors:
    """The errors in the totals of some places, and how far they go together.

    `widths` are [year, place, coverage]. Each place mixes the random `streams` by its row of `weights`
    [place, stream]: it has one of its own, and one for each ancestor or zone that it lies in.
    """

    widths: Floats
    streams: tuple[str, ...]
    weights: "scipy.sparse.csr_array"

    @classmethod
    def fitted(
        cls,
        streams: list[str],
        widths: Floats,
        sums: "scipy.sparse.csr_array",
        people: Floats,
        area: Ints | None = None,
    ) -> "JointErrors":
        """The weights that give both the places and their `sums` [sum, place] their ranges.

        `streams` and `widths` [..., year, coverage] list the places, and then the sums. If the places have
        an `area`, their errors are shares of it: what one place gains, the others lose.
        """
        count, wanted, people = len(people), widths[..., 0].mean(axis=1), people + 1
        members = scipy.sparse.vstack([scipy.sparse.diags_array(np.ones(count)), sums], format="csr")
        size = members @ people
        # A unit of stream k moves row p by `moved`[p, k], and the whole of its area by `offset`[k].
        moved = scipy.sparse.csr_array(
            (members * (people * wanted[:count])) @ members.T * (1 / size[:, None])
        )
        squares, group, offset = moved.power(2), np.zeros(len(size), dtype=np.int64), np.zeros(len(size))
        if area is not None:
            group = area[members.indices[members.indptr[:-1]]]
            offset = moved.diagonal() * size / np.bincount(area, people)[group]
        variances, most = np.ones(len(size)), np.where(np.arange(len(size)) < count, np.inf, 1.0)
        for _ in range(200):
            found = squares @ variances - 2 * moved @ (offset * variances)
            found += np.bincount(group, offset**2 * variances)[group]
            variances = np.minimum(variances * ratio(wanted**2, found, 1.0) + 1e-12, most)
        deviation = np.sqrt(members.T @ variances)
        weights = scipy.sparse.csr_array(members.T * np.sqrt(variances) * (1 / deviation[:, None]))
        stretch = 1.0 if area is None else deviation[:, None]
        return cls(widths[:count].swapaxes(0, 1) * stretch, tuple(streams), weights)

    def part(self, rows: Ints) -> "JointErrors":
        """The errors of some of the places."""
        used = np.unique(self.weights[rows].indices)
        return JointErrors(
            self.widths[:, rows], tuple(self.streams[at] for at in used), self.weights[rows][:, used]
        )

    def normals(self, seed: int, numbers: range) -> Floats:
        """Standard normal draws [kind, year, trajectory, place]."""
        own = _normals(seed, numbers, self.streams, (_KINDS, len(self.widths)))
        mixed = (self.weights @ own.reshape(len(own), -1)).reshape(-1, *own.shape[1:])
        return floats(mixed.transpose(2, 3, 1, 0))


@dataclass(frozen=True)
class Drawn:
    """Factors on `fertility` and `mortality`, and the year's closing `totals`: [year, trajectory, territory].

    `cohort_gains` [..., age] are the net migrants by which each cohort departs from the others.
    """

    fertility: Floats
    mortality: Floats
    totals: Floats
    cohort_gains: Floats


@dataclass(frozen=True)
class ErrorModel:
    """How the territories `ids`, which are sorted by `area`, may depart from a scenario.

    `cohorts` [year, territory, age] at the year's end, and `births` and `deaths` [year, territory], are the
    scenario's. `local` has the territories' errors within their areas. `of_areas` has the areas' own, or is
    None where a control decides their course. The swings are yearly deviations of log rates.
    """

    seed: int
    ids: tuple[str, ...]
    area: Ints
    cohorts: Floats
    births: Floats
    deaths: Floats
    local: JointErrors
    of_areas: JointErrors | None
    fertility_swing: float = AGES.fertility_swing
    mortality_swing: float = MORTALITY_SWING

    def drawn(self, numbers: range) -> Drawn:
        """The trajectories with these `numbers`, from 0."""
        years, _, ages = self.cohorts.shape
        own, people = self.local.normals(self.seed, numbers), self.cohorts.sum(axis=-1)[:, None] + 1
        tails = _tails(self.seed, numbers)[:, None]
        local = errors_at(tails * _migration_path(own[_MIGRATION]), self.local.widths[:, None])
        totals = people * np.exp(local)
        totals *= (self.by_area(people) / self.by_area(totals))[..., self.area]
        normals = np.sqrt(LOCAL_SHARE) * own
        if self.of_areas:
            shared = np.sqrt(1 - LOCAL_SHARE) * self.of_areas.normals(self.seed, numbers)
            widths = self.of_areas.widths[:, None]
            totals *= np.exp(errors_at(tails * self._area_paths(shared, widths), widths))[..., self.area]
            normals += shared[..., self.area]

        streams = tuple(f"chance {code}" for code in self.ids)
        chance = _normals(self.seed, numbers, streams, (years, 2 + ages)).transpose(2, 1, 0, 3)
        births, deaths = (
            1 + np.clip(chance[..., at] / np.sqrt(expected[:, None] + 1), -1, 1)  # as if Poisson
            for at, expected in enumerate((self.births, self.deaths))
        )
        moves = AGES.chance_of_moves * self.cohorts / np.sqrt(self.cohorts + 1)
        children = AGES.children_swing * _migration_rate(normals[_CHILDREN])
        return Drawn(
            births * np.exp(self._log_fertility(normals[_FERTILITY])),
            deaths * np.exp(self._log_mortality(normals[_MORTALITY])),
            np.maximum(totals - 1, 0.0),
            chance[..., 2:] * moves[:, None] + children[..., None] * self._more_children()[:, None],
        )

    def happens(self, name: str, probability: float, numbers: range) -> Bools:
        """[trajectory]: whether the event with this name and `probability` takes place."""
        draws = _normals(self.seed, numbers, (f"event {name}",), (1,))[0, :, 0]
        return floats(scipy.special.ndtr(draws)) < probability

    def by_area(self, values: Floats) -> Floats:
        """[..., territory] summed to [..., area]."""
        return floats(np.add.reduceat(values, Areas(self.area).first, axis=-1))

    def _log_fertility(self, normals: Floats) -> Floats:
        return self.fertility_swing * _persisting(normals, FERTILITY_KEPT)

    def _log_mortality(self, normals: Floats) -> Floats:
        return self.mortality_swing * _persisting(normals, 1.0)

    def _area_paths(self, normals: Floats, widths: Floats) -> Floats:
        """[year, trajectory, area]: standard normal paths, which are high where births are, or deaths low.

        Without that link, migration would have to undo what the drawn rates do to the total. Migration
        gets the part of the `widths` that they leave.
        """
        people = self.by_area(self.cohorts.sum(axis=-1)) + 1
        birth_rate, death_rate = (
            (self.by_area(each) / people)[:, None] for each in (self.births, self.deaths)
        )

        def born(normals: Floats) -> Floats:
            return _persisting(birth_rate * self._log_fertility(normals), 1.0)

        def dead(normals: Floats) -> Floats:
            return _persisting(death_rate * self._log_mortality(normals), 1 - 1 / YEARS_PER_LOG_RATE)

        each_year = np.sqrt(1 - LOCAL_SHARE) * np.eye(len(people))[..., None]
        natural = (born(each_year) ** 2 + dead(each_year) ** 2).sum(axis=1, keepdims=True)
        rest = np.maximum((DEVIATION * widths[..., 0] / MULTIPLES[0]) ** 2 - natural, 0.0)
        moved = np.sqrt(rest / (1 - LOCAL_SHARE)) * _migration_path(normals[_MIGRATION])
        change = born(normals[_FERTILITY]) - dead(normals[_MORTALITY]) + moved
        return ratio(change, np.sqrt(natural + rest))

    def _more_children(self) -> Floats:
        """[year, territory, age]: as many children again, in place of people of working age."""
        children, working = self.cohorts[..., :15], self.cohorts[..., 15:65]
        taken = np.minimum(ratio(children.sum(axis=-1), working.sum(axis=-1)), 1.0)[..., None] * working
        return np.concatenate([children, -taken, 0 * self.cohorts[..., 65:]], axis=-1)


def _normals(seed: int, numbers: range, streams: tuple[str, ...], shape: tuple[int, ...]) -> Floats:
    """Standard normal draws [stream, trajectory, ...]. `numbers` starts with the first of a pair."""
    found = np.empty((len(streams), len(numbers), *shape))
    for rows, name in zip(found, streams, strict=True):
        key = int.from_bytes(hashlib.sha256(name.encode()).digest()[:8])
        for row, number in zip(rows[::2], numbers[::2], strict=True):
            np.random.default_rng([seed, number // 2, key]).standard_normal(out=row)
    found[:, 1::2] = -found[:, 0 : len(numbers) - 1 : 2]
    return found


def _tails(seed: int, numbers: range) -> Floats:
    """[trajectory]: a factor that turns all its normal errors, and so any sum of them, into Student's t.

    Steps of the golden ratio spread the pairs evenly over the distribution. Its last 1% is cut short, which
    rules out absurd totals and hardly moves a range.
    """
    shares = (np.random.default_rng(seed).random() + np.array(numbers) // 2 * scipy.constants.golden) % 1
    return floats(np.sqrt(5 / scipy.special.chdtri(5, np.minimum(shares, 0.99))))


def _persisting(draws: Floats, kept: float) -> Floats:
    """[year, ...]: each year's draw, on top of the share that is `kept` of the years before."""
    path = draws.copy()
    for year in range(1, len(path)):
        path[year] += kept * path[year - 1]
    return path


def _migration_rate(normals: Floats) -> Floats:
    """[year, ...]: a rate with booms and busts, and a standard deviation of 1 from the first year."""
    new = np.sqrt(1 - MIGRATION_KEPT**2)
    return _persisting(np.concatenate([normals[:1], new * normals[1:]]), MIGRATION_KEPT)


def _migration_path(normals: Floats) -> Floats:
    """[year, trajectory, place]: the running sum of such a rate, over its standard deviation in that year."""
    deviation = np.linalg.norm(_migration_rate(np.eye(len(normals))).cumsum(axis=0), axis=1)
    return floats(_migration_rate(normals).cumsum(axis=0) / deviation[:, None, None])
