"""Whole persons whose parts still add up to their totals.

Totals are rounded first, then sexes within them, then ages within those, each from the top of the tree
down. So a total is the same whether or not its detail is asked for. Sums are kept in whole millionths of a
person, so that the last bits of a double decide nothing.
"""

import numpy as np
import scipy

from popduck.demography.arrays import Floats, Ints

_ONE = 1_000_000


def whole_persons(population: Floats, parent: Ints) -> Ints:
    """Round `population` [territory, sex, age] to whole persons that still add up.

    Ages add up to sexes, sexes to totals, and children to their parent in every cell. `parent` [territory] is
    a row of `population`, or -1. Children who do not add up to their parent before rounding are rounded on
    their own. A total is always one of its two nearest whole numbers. So is any other figure, unless the
    totals already fixed leave no such choice.
    """
    if not np.all(population >= 0):
        raise ValueError("only counts that are present and not negative can be rounded")
    count, sexes, ages = population.shape
    totals = population.sum(axis=(1, 2))
    parent = _adding_up(totals, parent)
    generations = _generations(parent)

    by_sex = _round_parts(
        population.sum(axis=2), _round_totals(totals, parent, generations), parent, generations
    )
    by_age = [_round_parts(population[:, sex], by_sex[:, sex], parent, generations) for sex in range(sexes)]
    return np.stack(by_age, axis=1).reshape(count, sexes, ages)


def _adding_up(totals: Floats, parent: Ints) -> Ints:
    summed = np.bincount(parent + 1, totals, len(totals) + 1)[1:]
    return np.where(np.isclose(summed, totals, rtol=1e-9, atol=1e-5)[parent], parent, -1)


def _generations(parent: Ints) -> list[Ints]:
    """The roots, their children, and so on. Siblings are next to each other."""
    generations = [np.flatnonzero(parent < 0)]
    while len(children := np.flatnonzero(np.isin(parent, generations[-1]))):
        generations.append(children[np.argsort(parent[children], kind="stable")])
    return generations


def _split(values: Floats) -> tuple[Ints, Ints]:
    """Whole persons, and millionths left over."""
    return np.divmod(np.rint(values * _ONE).astype(np.int64), _ONE)


def _round_totals(totals: Floats, parent: Ints, generations: list[Ints]) -> Ints:
    """Roots go to the nearest person, and children by the largest remainder."""
    whole, rest = _split(totals)
    whole[generations[0]] += rest[generations[0]] >= _ONE // 2
    for rows in generations[1:]:
        parents, first, family = np.unique(parent[rows], return_index=True, return_inverse=True)
        spare = whole[parents] - np.add.reduceat(whole[rows], first)
        whole[rows] += _ranks(rest[rows], family, first) < spare[family]
    return whole


def _ranks(claim: Ints, family: Ints, first: Ints) -> Ints:
    """Each row's place among its siblings, from the strongest claim; ties go to the earlier row."""
    start = first[family]
    sibling, weakness = np.arange(len(claim)) - start, claim.max() - claim
    # Family, weakness and place are packed into one number's bits. Sorting those beats a stable `argsort`.
    low, middle = (int(each.max()).bit_length() for each in (sibling, weakness))
    order = start + (np.sort((family << middle | weakness) << low | sibling) & ((1 << low) - 1))
    ranks = np.empty_like(order)
    ranks[order] = sibling
    return ranks


def _round_parts(parts: Floats, totals: Ints, parent: Ints, generations: list[Ints]) -> Ints:
    """`parts` [territory, part] rounded to meet `totals` [territory] and the parent's rounded parts."""
    if parts.shape[1] == 1:
        return totals[:, None]
    whole, rest = _split(parts)
    roots = generations[0]
    whole[roots] += _round_along(rest[roots], totals[roots] - whole[roots].sum(axis=1))
    for rows in generations[1:]:
        parents, first, family = np.unique(parent[rows], return_index=True, return_inverse=True)
        floor = whole[rows]
        by_row, by_column = totals[rows] - floor.sum(axis=1), whole[parents] - np.add.reduceat(floor, first)
        extra = _deal(rest[rows], by_row, by_column, family, first)
        whole[rows] = _settle(floor + extra, parts[rows], totals[rows], whole[parents], family, first)
    return whole


def _round_along(rest: Ints, spare: Ints) -> Ints:
    """Give out `spare` persons by rounding the running sum, which keeps every run of ages within one."""
    running = np.cumsum(rest, axis=1)
    least = spare * _ONE - running[:, -1]
    given = (running + np.clip(_ONE // 2, least, least + _ONE - 1)[:, None]) // _ONE
    return np.asarray(np.diff(np.clip(given, 0, spare[:, None]), axis=1, prepend=0))


def _deal(rest: Ints, by_row: Ints, by_column: Ints, family: Ints, first: Ints) -> Ints:
    """Give each column's spare persons to the siblings who are owed most so far.

    Carrying what is owed from age to age keeps age groups close too. Rounding each cell to the nearest
    person would empty the thin old ages of every village.
    """
    pace = by_row / np.maximum(rest.sum(axis=1), 1) * _ONE
    owed = np.zeros(len(rest), dtype=np.int64)
    extra = np.zeros(rest.shape[::-1], dtype=np.int64)
    for column, fraction in enumerate(np.ascontiguousarray(rest.T)):
        owed += np.rint(fraction * pace).astype(np.int64)
        ranks = _ranks(np.where(fraction > 0, owed, owed.min() - 1), family, first)
        extra[column] = (ranks < by_column[family, column]) & (fraction > 0)
        owed -= extra[column] * _ONE
    return extra.T


def _settle(whole: Ints, exact: Floats, totals: Ints, parents: Ints, family: Ints, first: Ints) -> Ints:
    """Move single persons until every row and column is met, as a maximum flow between rows and columns.

    A family is first kept to the two nearest whole numbers, and given more room only if that cannot be
    done. Empty cells are the last to be touched.
    """
    for slack in (0, 1, 2, 4, 16, None):
        row_gap, column_gap = totals - whole.sum(axis=1), parents - np.add.reduceat(whole, first)
        unsettled = column_gap.any(axis=1) | np.logical_or.reduceat(row_gap != 0, first)
        if not unsettled.any():
            break
        rows = np.flatnonzero(unsettled[family])
        now, (floor, rest) = whole[rows], _split(exact[rows])
        if slack is None:
            up = np.full_like(now, np.abs(row_gap).sum() + np.abs(column_gap).sum())
            down = np.minimum(now, up)
        else:
            up = floor + (rest > 0) + slack * (floor + rest > 0) - now
            down = now - np.maximum(floor - slack, 0)
        own_family = np.cumsum(unsettled)[family[rows]] - 1
        whole[rows] += _flow(up, down, row_gap[rows], column_gap[unsettled], own_family)
    return whole


def _flow(up: Ints, down: Ints, row_gap: Ints, column_gap: Ints, family: Ints) -> Ints:
    """[row, column] changes, from `-down` to `up`, that close as much of the gaps as can be closed."""
    rows, columns = up.shape
    row = np.repeat(np.arange(rows), columns)
    column = rows + (family[:, None] * columns + np.arange(columns)).ravel()
    supply = np.concatenate([row_gap, -column_gap.ravel()])
    node, source, sink = np.arange(len(supply)), len(supply), len(supply) + 1
    tail = np.concatenate([row, column, np.full_like(node, source), node])
    head = np.concatenate([column, row, node, np.full_like(node, sink)])
    room = np.concatenate([up.ravel(), down.ravel(), supply, -supply])
    is_open = room > 0
    graph = scipy.sparse.csr_array(
        (room[is_open].astype(np.int32), (tail[is_open], head[is_open])), shape=(sink + 1,) * 2
    )
    moved = scipy.sparse.csgraph.maximum_flow(graph, source, sink).flow[:rows, rows:source].tocoo()
    change = np.zeros_like(up)
    used = moved.data != 0
    change[moved.row[used], moved.col[used] % columns] = moved.data[used]
    return change
