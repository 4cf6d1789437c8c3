"""Which grades are not really fed by the grade below, as a kindergarten is not by a pre-school."""

import numpy as np

from popduck.demography.arrays import Bools, Floats, ratio
from popduck.demography.schools.past import below

INTAKE = 1.1
"""A cohort that grows by more than this takes pupils from other schools. One that shrinks feeds them."""
FED = 0.6
"""Schools feed a grade if their grade below is at least this large beside it."""


def differ(one: Floats, other: Floats) -> Bools:
    """Whether two numbers of pupils are further apart than chance and a few moves explain."""
    return np.asarray(np.abs(one - other) > (INTAKE - 1) * np.maximum(one, other) + 2 * np.sqrt(one + other))


def starts_school(rolls: Floats) -> Bools:
    """[grade]: whether many of its pupils come from no school in the study."""
    totals = rolls.sum(axis=(0, 1))
    return np.asarray(below(totals) + 2 * np.sqrt(totals) < FED * totals)


def stands_apart(rolls: Floats, before: Floats, children: Floats, weight: Floats, is_start: Bools) -> Bools:
    """[school, grade]: whether its grade below, which had `before` a year earlier, is no guide to it.

    That is in doubt where children start school, where many leave, and where no cohort has moved up yet.
    The grade below is then no guide if the `children` were a better one, or if its size is out of line.
    """
    weight = weight * (before > 0)
    own, start = ((weight * each).sum(axis=0) for each in (rolls, before))

    def missed(source: Floats) -> Floats:
        expected = source * ratio(own, (weight * source).sum(axis=0))
        return np.asarray((weight * (rolls - expected) ** 2).sum(axis=0))

    is_untried, many_leave = start < 1, start > INTAKE * own + np.sqrt(start)
    is_out_of_line = differ(rolls[-1], below(rolls[-1]) * np.where(is_untried, 1.0, ratio(own, start)))
    is_worse = (is_start | many_leave) & (missed(children) < missed(before))
    return np.where(is_untried, is_start | is_out_of_line, is_worse | (is_start & is_out_of_line))
