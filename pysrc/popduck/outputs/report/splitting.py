"""Shares a large report out over a front page and a page for each province, or whichever level fits."""

from collections import defaultdict

from popduck.outputs.selection import Selection

MOST_ROWS = 80_000
"""Territories × series × years on one page. More would keep a phone waiting."""


def pages(selection: Selection) -> tuple[list[str], dict[str, list[str]]]:
    """The territories of the front page, and of each other page under the id of its head.

    The split is at the highest level that makes every page fit.
    """
    chosen = list(selection.territories or selection.fetch("from territories order by 1")["territory_id"])
    where = f"{selection.where('series', 'scenario')} and population is not null"
    counts = f"select territory_id, count(*) from indicators where {where} group by all"
    rows: dict[str, int] = defaultdict(int, selection.fetch(counts).rows())
    paths = paths_of(selection)

    def size(codes: list[str]) -> int:
        return sum(rows[code] for code in {above for code in codes for above in (code, *paths[code])})

    if not (total := size(chosen)):
        raise selection.refusal("has no population to report on. Try `popduck export`.")
    if total <= MOST_ROWS:
        return chosen, {}
    for depth in range(max(map(len, paths.values()))):
        parts = defaultdict(list)
        for code in chosen:
            if len(paths[code]) > depth:
                parts[paths[code][depth]].append(code)
        high = [*parts, *(code for code in chosen if len(paths[code]) <= depth)]
        front = sorted({above for code in high for above in (code, *paths[code])})
        if all(size(codes) <= MOST_ROWS for codes in (front, *parts.values())):
            return front, {head: [head, *codes] for head, codes in parts.items()}
    raise selection.refusal(
        f"has {len(chosen):,} territories to show, a page holds about {len(chosen) * MOST_ROWS // total:,}, "
        "and no level groups them into pages. Choose some with --territory or --level, or fewer series with "
        "--projection or --scenario."
    )


def paths_of(selection: Selection) -> dict[str, list[str]]:
    """Each territory's ancestors from the top down. A zone has those that all its members share."""
    paths: dict[str, list[str]] = defaultdict(list)
    links = "from popduck_work.lineage where depth > 0"
    own = f"select territory_id, list(ancestor_id order by depth desc) {links} and not is_zone group by all"
    paths.update(selection.fetch(own).rows())
    zones = f"select ancestor_id, list(territory_id) {links} and is_zone and depth = 1 group by all"
    for zone, members in selection.fetch(zones).rows():
        tiers = zip(*(paths[member] for member in members), strict=False)
        paths[zone] = [tier[0] for tier in tiers if len(set(tier)) == 1]
    return paths
