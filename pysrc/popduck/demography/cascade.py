"""Rolling a population forward with registered flows, each level controlled to the one above (IGE).

Arrays, tiers and members are as in `registers`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from popduck.demography.arrays import FEMALE, MALE_SHARE, Floats, Ints, ratio
from popduck.demography.control import Areas, ControlTotals, Margins, control
from popduck.demography.fertility import END_AGE, FIRST_AGE
from popduck.demography.graduation import AGEING_RATE
from popduck.demography.registers import Register, Registered, Tiers, displace, sum_up, total
from popduck.demography.step import Account

Formula = Literal["balance", "ige"]


@dataclass(frozen=True)
class Rolled:
    """The members at the end of a period. `end` is by cohort, and the rest are [territory, sex].

    `displaced` counts deaths and departures that were moved to a nearby cohort, their own being empty.
    """

    end: Floats
    births: Floats
    deaths: Floats
    immigrants: Floats
    emigrants: Floats
    displaced: Floats


def ige_formula(start: Floats, exits: Floats, others: Floats) -> Floats:
    """Q = (S - (D + E) / 2 + IM + Ii - Ei) / (1 + (D + E) / (2 S)), with `exits` = D + E.

    Where a cohort is empty, or all of it has left, the formula fails and the plain balance is used.
    """
    balance = start - exits + others
    works = (exits < start) & (balance > 1e-9)
    return np.where(
        works, (start - exits / 2 + others) / (1 + ratio(exits, 2 * start)), np.maximum(balance, 0.0)
    )


def roll(
    cohorts: Floats,
    registers: Mapping[str, Register],
    tiers: Tiers,
    formula: Formula = "balance",
    male_share: float = MALE_SHARE,
) -> Rolled:
    """Take the members' `cohorts` through one period's births, deaths, immigration and emigration.

    The top tier takes the plain balance, which is what the rate step gives with registered rates.
    """
    women = cohorts[:, FEMALE, FIRST_AGE + 1 : END_AGE + 1].sum(axis=-1) + 1e-9 * cohorts.sum(axis=(1, 2))
    mothers = women[:, None, None] * np.array([[male_share], [1 - male_share]])
    births = _births(registers["births"], mothers, tiers)
    start = cohorts.copy()
    start[..., :1] += births

    exposed = start.copy()
    exposed[..., 0] /= 2
    # Arrivals do not depend on who is there already, so a village's take the ages of the whole.
    everyone = exposed.sum(axis=(1, 2), keepdims=True) * ratio(exposed.sum(axis=0), exposed.sum())
    frailty = np.exp(AGEING_RATE * (np.arange(start.shape[-1]) - start.shape[-1]))
    deaths = Registered(registers["deaths"], exposed * frailty, tiers)
    arrivals = Registered(registers["immigration"], everyone, tiers)
    departures = Registered(registers["emigration"], exposed, tiers)
    displaced = displace(start + total(arrivals.tiers[-1]), [deaths.tiers[-1], departures.tiers[-1]])
    dying, moving = sum_up([(1, deaths)], tiers), sum_up([(1, arrivals), (-1, departures)], tiers)

    above: Account | None = None
    for tier, opening in enumerate(tiers.sums(start)):
        account = _account(opening, deaths, arrivals, departures, tier, tiers.depths[tier])
        if above is not None and any(own.any() for own in (*dying[:tier], *moving[:tier])):
            free = Margins(np.zeros(above.end[:, 0].shape, dtype=np.int64), np.array([np.nan]))
            deaths_above = Margins.exact(above.deaths[:, 0])
            target = ControlTotals(free, deaths=deaths_above, net_migration=above.net_arrivals[:, 0])
            control(account, target, Areas(tiers.parents[tier - 1]), ["external"], gross=True)
        account.end = np.maximum(account.start - account.deaths + account.net_arrivals, 0.0)
        if formula == "ige" and (tier > 0 or not tiers.parents):
            exits = account.deaths + account.departures["external"]
            account.end = ige_formula(
                account.start, exits, account.net_arrivals + account.departures["external"]
            )
        if above is not None:
            account.end = tiers.share_out(above.end[:, 0], account.end[:, 0], opening, tier)[:, None]
        above = account

    flows = (account.deaths, *(sum(side.values()) for side in (account.arrivals, account.departures)))
    died, came, left = (np.sum(flow, axis=(1, 3)) for flow in flows)
    return Rolled(account.end[:, 0], births[..., 0], died, came, left, displaced)


def _births(register: Register, mothers: Floats, tiers: Tiers) -> Floats:
    """The members' births [territory, sex, 1], scaled to those of their ancestors."""
    flow = Registered(register, mothers, tiers)
    sum_up([(1, flow)], tiers)
    births = total(flow.tiers[0])
    for tier in range(1, len(flow.tiers)):
        births = tiers.share_out(births, total(flow.tiers[tier]), flow.exposures[tier], tier)
    return births


def _account(
    start: Floats, deaths: Registered, arrivals: Registered, departures: Registered, tier: int, depth: Ints
) -> Account:
    """A tier's account. Internal means within the next level up."""

    def by_scope(flow: Registered) -> dict[str, Floats]:
        streams = flow.tiers[tier]
        inside: dict[int, Floats] = {
            key: values * (key > np.maximum(depth, 1))[:, None, None] for key, values in streams.items()
        }
        outside: dict[int, Floats] = {key: streams[key] - inside[key] for key in streams}
        return {"external": total(outside)[:, None], "internal": total(inside)[:, None]}

    opening = start[:, None]
    died = total(deaths.tiers[tier])[:, None]
    return Account(opening, opening, died, by_scope(arrivals), by_scope(departures), np.zeros_like(opening))
