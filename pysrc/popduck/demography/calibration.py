"""How far each territory's births or deaths are from those that its rates give, in the past and from now on.

A territory is judged by its own registered events, or else by its nearest ancestor's. With no registered
births, it is judged by the number of its children.
Arrays are [territory, year], for a projection's territories and all their ancestors.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy

from popduck.demography.arrays import Bools, Floats, Ints, floats, ratio
from popduck.demography.cohort_change import shrunk_in_areas
from popduck.demography.fertility_trend import MOMENTUM, RECENT_YEARS
from popduck.demography.mortality import past_shocks
from popduck.demography.past_events import Expected

HALF_WEIGHT = 50.0
"""With this many expected events, a territory's own ratio gets half the weight. With 450, it gets 90%."""
_CHILD_YEARS, _REACH = 5, 10
"""The years of children that set a level, and how far back registered events are looked for."""
INCOMPLETE, _CONFIRMED = 0.8, 0.87
"""Registration is incomplete if it has under the first share of the events that the counts show.

The second share is the limit where the counts and the rates agree on how many events there were.
"""
_MANY_PARENTS, _MANY_ELDERS = 0.025, 0.006
"""With this much yearly net migration at their ages, the counts are no check on births, and on deaths."""


@dataclass(frozen=True)
class Factors:
    """[territory]: the `area`'s factor on the rates, and the territory's `own` on top of that.

    `registered_in` is the nearest territory with events, itself or an ancestor, or -1. `years` has its years.
    """

    area: Floats
    own: Floats
    registered_in: Ints
    years: Bools


@dataclass(frozen=True)
class Calibrated:
    """The factors for the `future`, and the one that gives each `past` year's events [territory, year]."""

    future: Factors
    past: Floats


@dataclass(frozen=True)
class Events:
    """One kind of event: those `expected` from the rates, and those `registered` or NaN.

    `above` [depth, territory] has the ancestors that use the same rates, nearest first, or -1. Only the
    `usable` years [year] say anything of the future.
    """

    expected: Floats
    registered: Floats
    above: Ints
    usable: Bools

    @cached_property
    def is_registered(self) -> Bools:
        return np.isfinite(self.registered) & (self.expected > 1e-9)

    @cached_property
    def is_recent(self) -> Bools:
        return self.usable & (np.arange(len(self.usable))[::-1] < _REACH)

    def nearest(self, has: Bools) -> Ints:
        """For each item of `has` [territory, ...], the nearest ancestor for which it is true, or -1."""
        found = np.full(has.shape, -1)
        for ancestor in self.above[::-1]:
            column = ancestor.reshape(-1, *[1] * (has.ndim - 1))
            found = np.where((column >= 0) & has[ancestor], column, found)
        return found

    def factors(self, years: Bools) -> Factors:
        """From the last three of these `years` that are registered."""
        chosen = _last(self.is_registered & years, RECENT_YEARS)
        registered, expected = _sums(chosen, self.registered, self.expected)
        above = self.nearest(expected > 0)
        area = np.where(above >= 0, ratio(registered, expected)[above], 1.0)
        own = (ratio(registered, area) + HALF_WEIGHT) / (expected + HALF_WEIGHT)
        source = np.where(expected > 0, np.arange(len(area)), above)
        return Factors(area, own, source, chosen[source] & (source >= 0)[:, None])

    def recounting(self, rise: Floats, is_break: Bools) -> Floats:
        """Factors that give the `expected` events as if every count had been as complete as the latest.

        If a census finds 10% more women, they were there before it too, so earlier years get a factor of 1.1.
        `rise` is the share by which each year's change in the counted people raises the events. Where a year
        `is_break`, any rise beyond that of the two years on either side is put down to the census. The factor
        is 1 where neither a territory nor its ancestors have registered events.
        """
        is_usual = np.isfinite(rise) & ~is_break
        summed, years = scipy.ndimage.convolve1d(
            np.where(is_usual, [rise, np.ones_like(rise)], 0.0), np.ones(5), mode="constant"
        )
        has_events = np.asarray(self.is_registered.any(axis=1))
        has_events |= self.nearest(has_events) >= 0
        step = np.nan_to_num(rise - ratio(summed, years, np.nan)) * is_break * has_events[:, None]
        return floats(np.exp(np.cumsum(step[:, ::-1], axis=1)[:, ::-1] - step / 2))

    def yearly(self, own: Floats) -> Floats:
        """The factor that gives each year's registered events; or the ancestor's times `own`; or NaN."""
        found, above = ratio(self.registered, self.expected), self.nearest(self.is_registered)
        inherited = np.take_along_axis(found, above, axis=0) * own
        return np.select([self.is_registered, above >= 0], [found, inherited], np.nan)

    def completeness(self, shown: Floats, least: float = INCOMPLETE) -> Floats:
        """[territory]: the share of the events that is registered, if plainly under `least`, and else 1.

        `shown` are the events that the counts show, as a multiple of those expected. A shortfall that has
        shrunk counts at its latest size.
        """
        chosen = self.is_registered & np.isfinite(shown) & self.is_recent
        registered, due = _sums(chosen, self.registered, self.expected * shown)
        latest = ratio(*_sums(_last(chosen, RECENT_YEARS), self.registered, self.expected * shown))
        is_low = (registered > 0) & (registered < least * due - 3 * np.sqrt(np.abs(due))) & (latest < least)
        return np.where(is_low, np.maximum(ratio(registered, due), latest), 1.0)

    def mean(self, values: Floats) -> Floats:
        """[territory]: of the `values` that are known in recent years, or else 0."""
        return ratio(*_sums(np.isfinite(values) & self.is_recent, values, 1.0))


def completeness_of_births(births: Events, found: Expected) -> Floats:
    """[territory]. Where many parents are arriving, the children were born elsewhere and say nothing."""
    is_settled = births.mean(found.parents_arriving) < _MANY_PARENTS
    return np.where(is_settled, births.completeness(found.children), 1.0)


def completeness_of_deaths(deaths: Events, found: Expected, is_derived: Bools) -> Floats:
    """[territory]: the share of the deaths that is registered, judged by how fast the old cohorts shrink.

    It is 1 where many older people move, since those who leave would look like deaths. There are two tests:

    - Rates worked out from a territory's own deaths (`is_derived`) are too low if its old cohorts shrink far
      faster than they say. All the territories that use those rates then have the same shortfall.
    - A territory lacks more deaths if it registers far fewer than the corrected rates give, although its old
      cohorts shrink about as those rates say.
    """
    is_settled = deaths.mean(np.abs(found.elders_arriving)) < _MANY_ELDERS
    measured = np.where(np.isfinite(found.losses), 1.0, np.nan)
    lost = ratio(deaths.mean(deaths.expected * found.losses), deaths.mean(deaths.expected * measured))
    of_rates = np.where(is_settled & is_derived, deaths.completeness(lost[:, None] * measured), 1.0)
    of_rates = np.append(of_rates, 1.0)[deaths.above].min(axis=0, initial=1.0) * of_rates
    lost *= of_rates
    own = deaths.completeness(np.minimum(lost, 1.0)[:, None] * measured, _CONFIRMED)
    return floats(of_rates * np.where(is_settled & (np.abs(lost - 1) < 0.15), own, 1.0))


def calibrated_deaths(deaths: Events, over_trend: Floats) -> Calibrated:
    """The factors for deaths. `over_trend` is each year's death rates as a multiple of their trend.

    The future's factors apply to that trend, and leave out any shock that has passed.
    """
    usual, trend = deaths.factors(deaths.is_recent), replace(deaths, expected=deaths.expected / over_trend)
    past = deaths.yearly(usual.own[:, None])
    registered, expected = _sums(deaths.is_registered.T, deaths.registered.T, trend.expected.T)
    is_shock = past_shocks(floats(np.arange(len(expected))), ratio(registered, expected, np.inf))
    future = trend.factors(deaths.is_recent & ~is_shock)
    return Calibrated(future, np.where(np.isnan(past), (usual.area * usual.own)[:, None], past))


@dataclass(frozen=True)
class Births:
    """The `events`, and what else tells of them.

    `children` and `is_middle` are as in `past_events.Expected`.
    `totals` is the total fertility of the rates, which may be `is_observed` in a table or `is_known` from
    those on either side. `carried` [territory] is that of the rates which the future's factors will multiply.
    `is_source` [territory] marks those whose rates are their own, and `siblings` numbers their parents.
    """

    events: Events
    children: Floats
    is_middle: Bools
    totals: Floats
    is_observed: Bools
    is_known: Bools
    carried: Floats
    is_source: Bools
    siblings: Ints

    def calibrated(self, root: Ints) -> tuple[Calibrated, Floats]:
        """The factors, and the total fertility [territory, year] of each `root` [territory], or NaN.

        The `root` is -1 for an ancestor. A level that was last seen some years ago has moved as its root's.
        """
        events, (usual, top) = self.events, self._factors(self.events.is_recent)
        around = self._unregistered()
        past = events.yearly(self._differences(usual, top))
        is_seen = np.isfinite(past) | self.is_observed
        is_near = self.is_known | scipy.ndimage.maximum_filter1d(is_seen, _CHILD_YEARS, mode="constant")
        is_seen |= ~is_near & self.is_middle & np.isfinite(self.children)
        past = np.where(np.isnan(past), around[0] * around[1], past)

        women = ratio(events.expected[:, -1], self.totals[:, -1]) * (root >= 0)
        sums = np.zeros((3, root.max() + 1, past.shape[1]))
        for total, values in zip(sums, (self.totals * past, floats(is_seen), floats(1)), strict=True):
            np.add.at(total, root, women[:, None] * values)
        trend, is_seen = ratio(sums[0], sums[2])[root], (sums[1] > sums[2] / 2)[root] & events.usable
        last = (np.arange(past.shape[1]) * is_seen).max(axis=1, keepdims=True)
        is_recent = is_seen & (np.arange(past.shape[1]) > last - RECENT_YEARS)

        is_registered = (usual.registered_in >= 0)[:, None]
        level = self.totals * np.where(is_registered, usual.area[:, None], around[0])
        level, then = _sums(np.where(is_registered, usual.years, is_recent), level, trend)
        area = ratio(level * ratio(*_sums(is_recent, trend, 1.0)), then * self.carried, usual.area)
        return Calibrated(replace(usual, area=area), past), np.where(is_seen, trend, np.nan)

    def _factors(self, years: Bools) -> tuple[Factors, Ints]:
        """As `Events.factors`, with children standing in for births; and whose children each is set against.

        That is the nearest ancestor with registered births, or else the highest that has children.
        """
        events, rows = self.events, np.arange(len(self.children))
        found, chosen = events.factors(years), _last(np.isfinite(self.children), _CHILD_YEARS)
        born, due = _sums(chosen, events.expected * self.children, events.expected)
        highest = replace(events, above=events.above[::-1]).nearest(due > 0)
        above = events.nearest(found.registered_in == rows)
        top = np.select([above >= 0, highest >= 0], [above, highest], rows)
        usual, size = due * ratio(born, due, 1.0)[top], 100 * due / _CHILD_YEARS
        own = 1 + shrunk_in_areas(born - usual, usual, size, self.siblings, HALF_WEIGHT)
        level = np.where(self.is_source, 1.0, (born + HALF_WEIGHT) / (due + HALF_WEIGHT))[top]
        area = np.where(found.registered_in >= 0, found.area, level)
        return replace(found, area=area, own=np.where(found.registered_in == rows, found.own, own)), top

    def _differences(self, usual: Factors, top: Ints) -> Floats:
        """Each year's children against those of the `top`, blended with the `usual` difference."""
        seen = ratio(self.children, self.children[top], np.nan)
        seen[top == np.arange(len(top))] = np.nan
        weight = self.events.expected / (self.events.expected + HALF_WEIGHT)
        return floats(usual.own[:, None] + np.nan_to_num(weight * (seen - usual.own[:, None])))

    def _unregistered(self) -> tuple[Floats, Floats]:
        """The area's factor and the territory's own, for a year with no registered births.

        With no rates either, the children give the births, in the proportion of the years that have both.
        """
        events, (usual, top) = self.events, self._factors(self.is_known & self.events.usable)
        own = self._differences(usual, top)
        known = events.yearly(own)
        known = np.where(np.isnan(known) & self.is_known, usual.area[:, None] * own, known)
        chosen = _last(np.isfinite(known * self.children), _CHILD_YEARS)
        born, counted = _sums(chosen, events.expected * known, events.expected * self.children)
        shown = (self.children * ratio(born, counted, 1.0)[:, None] / usual.own[:, None])[top]
        # With only children to go by, their trend slows after the last band's middle, as a forecast's does.
        columns = np.arange(shown.shape[1])
        last = (columns * self.is_middle[top]).max(axis=1, keepdims=True)
        kept = np.where((counted == 0)[top, None], MOMENTUM ** ((columns - last + 1) / 2), 1.0)
        middle = np.take_along_axis(shown, last, axis=1)
        shown = np.where((columns > last) & (last > 0), middle + kept * (shown - middle), shown)
        # Before the oldest children were born, the earliest level holds.
        earliest = np.take_along_axis(shown, np.isfinite(shown).argmax(axis=1)[:, None], axis=1)
        shown = np.where(np.isnan(shown), np.nan_to_num(earliest, nan=1.0), shown)
        return np.where(self.is_known, usual.area[:, None], shown), own


def _last(chosen: Bools, count: int) -> Bools:
    """Only the last `count` of each row's `chosen` years."""
    return chosen & (np.cumsum(chosen[:, ::-1], axis=1)[:, ::-1] <= count)


def _sums(chosen: Bools, first: Floats, second: Floats | float) -> tuple[Floats, Floats]:
    """[territory]: each of the two, summed over the `chosen` years."""
    return np.where(chosen, first, 0).sum(axis=1), np.where(chosen, second, 0).sum(axis=1)
