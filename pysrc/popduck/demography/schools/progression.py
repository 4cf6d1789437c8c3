"""Grade progression: pupils move up a grade each year, and entrants follow feeder schools or the children."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from popduck.demography.arrays import Bools, Floats, Ints, floats, ratio
from popduck.demography.schools import feeding, past
from popduck.demography.schools.feeding import FED, INTAKE
from popduck.demography.schools.past import below, pooled

_YEARS, _DECAY = 5, 0.9
"""Ratios are of sums over these last years, each weighted by `_DECAY` for each year back."""
_FEW = 15.0
"""The pupils at which a school's own ratio has half the weight, and its territory's the rest."""
_STEADY = 0.4
"""The weight of a second forecast: that the school keeps today's share of its children."""


@dataclass(frozen=True)
class Progression:
    """How next year's roll follows from this one's. Arrays are [school, grade], but for `group` and `steady`.

    A grade `keeps` a share of the school's grade below. Or it takes a share of the group's grade below, as
    `fed`, or of the children of its age, as `enters`. `share` is the part of any extra children that it gets.
    """

    roll: Floats
    group: Ints
    keeps: Floats
    fed: Floats
    enters: Floats
    share: Floats
    steady: Floats

    @classmethod
    def fitted(cls, rolls: Floats, children: Floats, place: Ints, group: Ints) -> Self:
        """From the `rolls`, and the `children` of each grade's age in each school's `place` then."""
        (is_odd, jumps), changes = past.upsets(rolls), past.redrawn(rolls[-_YEARS - 2 :], group)[-_YEARS:]
        (grades, is_emptying), roll = past.future_grades(rolls), rolls[-1]
        # An odd year counts only where there is no other.
        weight = (_DECAY ** np.arange(len(rolls))[::-1] * np.where(is_odd, 1e-6, 1.0))[-_YEARS:, None, None]
        changes = changes | jumps[-_YEARS:, :, None]
        now, before = (each[-_YEARS:] for each in past.cohorts(rolls[-_YEARS - 1 :]))
        keeps, has_intake = _kept(now, before, weight * ~changes, place)
        is_start = feeding.starts_school(rolls[-_YEARS - 1 :])
        is_apart = feeding.stands_apart(
            rolls[-_YEARS:], before, children[-_YEARS:], weight * ~changes, is_start
        )
        is_entry = (roll > 0) & (has_intake | is_apart | (below(roll) == 0))

        groups = pooled(rolls[-_YEARS - 1 :], group)
        feeders = below(np.concatenate([groups[:1], groups[:-1]]))[-_YEARS:]
        is_fed = is_entry & (np.minimum(feeders[-1], below(groups[-1])) > FED * groups[-1])
        is_fed &= ~((is_start | is_apart) & feeding.differ(feeders[-1], below(groups[-1])))
        rolls, children = rolls[-_YEARS:], children[-_YEARS:]
        # A share is taken from the years since the last change, and a feeder's change shows a year later.
        changes[1:] |= is_fed & (below(changes[:-1] * 1.0) > 0)
        weight = weight * (rolls > 0) * (np.cumsum(changes[::-1], axis=0)[::-1] == changes)
        if len(groups) == len(rolls):  # the first year of all has no year before it
            weight[0] *= np.where(is_fed, 1e-9, 1.0)
        share = ratio(roll.sum(axis=1), (children[-1] * (roll > 0)).sum(axis=1))[:, None] * grades
        source = np.where(is_fed, feeders, children)
        taken = ratio((weight * rolls).sum(axis=0), (weight * source).sum(axis=0), share)
        is_settled = ~is_emptying & (grades == (roll > 0)).all(axis=1)
        taken = taken * is_entry * ~is_emptying[:, None]
        share = np.minimum(share, 1.0) * ~is_emptying[:, None]
        return cls(
            roll,
            group,
            keeps * grades * ~is_entry,
            taken * is_fed,
            taken * ~is_fed,
            share,
            _STEADY * is_settled,
        )

    def forecast(self, children: Floats, extra: Floats) -> Floats:
        """The rolls [year from the last roll's on, school, grade], from the `children` of those years.

        The `extra` children of each year are those who came beyond the trend, as into new homes.
        """
        rolls, arriving = [self.roll], self.share * (self.enters == 0)
        for year in range(1, len(children)):
            last = below(rolls[-1])
            moved = self.keeps * last + self.fed * pooled(last, self.group) + arriving * extra[year]
            is_reached = (self.roll > 0) | (last > 0)
            rolls.append(np.maximum(moved + self.enters * children[year], 0.0) * is_reached)
        followed, aged = np.stack(rolls), (children * (self.roll > 0)).sum(axis=-1)
        totals = followed.sum(axis=-1)
        blended = totals + self.steady * (totals[0] * ratio(aged, aged[0], 1.0) - totals)
        return floats(followed * ratio(blended, totals)[..., None])


def _kept(now: Floats, before: Floats, weight: Floats, place: Ints) -> tuple[Floats, Bools]:
    """The ratio of each grade to the one below a year earlier, and whether it shows an intake."""
    own, start = ((weight * each).sum(axis=0) for each in (now, before))
    has_intake = own > INTAKE * start + np.sqrt(start)
    is_usual = ~has_intake & (start < INTAKE * own + np.sqrt(start))
    usual = ((own * is_usual).sum(axis=0) + _FEW) / ((start * is_usual).sum(axis=0) + _FEW)
    usual = (pooled(own * is_usual, place) + _FEW * usual) / (pooled(start * is_usual, place) + _FEW)
    few = np.where(is_usual | (start < 1), _FEW, 0.0)
    return (own + few * usual) / (start + few), has_intake & (start >= 1)
