"""Whether the territories form a tree, and the other tables name only territories that exist."""

from collections import Counter
from dataclasses import replace

import polars as pl

from popduck.errors import some, suggest
from popduck.inputs.readers.findings import Findings, Row, firsts, option
from popduck.inputs.readers.labels.territories import clean_code
from popduck.inputs.readers.reading import Gazetteer, Reading
from popduck.inputs.readers.vocabulary import plain
from popduck.inputs.tables import TABLES, Table
from popduck.words.notes import Phrase


def checked_tree(rows: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    """Refuse orphans and cycles. A parent's id that was saved as a number, 01 as 1 or 1.0, is restored."""
    known = Gazetteer(rows)
    unknown = set(rows["parent_id"].drop_nulls()) - known.level.keys()
    strays = {key: clean_code(key, known.level) for key in unknown}
    lost = {key: [code] if code in known.level else known.with_zeros(code) for key, code in strays.items()}
    restored = pl.col("parent_id").replace({key: ids[0] for key, ids in lost.items() if len(ids) == 1})
    rows = _with_one_spelling_of_each_level(rows.with_columns(restored), findings)
    parent: dict[str, str | None] = dict(rows.select("territory_id", "parent_id").rows())
    orphans = rows.filter(~pl.col("parent_id").is_in(list(parent)))
    findings.refuse_rows(orphans, "{territory_id} is an orphan: its parent {parent_id!r} is not a territory.")
    cycles: dict[str, list[str]] = {}
    seen: set[str] = set()
    for start in parent:
        path: list[str] = []
        key: str | None = start
        while key is not None and key in parent and key not in seen:
            seen.add(key)
            path.append(key)
            key = parent[key]
        if key in path:
            cycles[key] = [*path[path.index(key) :], key]
    findings.refuse_rows(
        rows.filter(pl.col("territory_id").is_in(list(cycles))),
        lambda row: f"the parents form a cycle: {' → '.join(cycles[row['territory_id']][:20])}.",
    )
    return rows


def _with_one_spelling_of_each_level(rows: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    """A stray `Municipality` among the `municipality` rows would be left out of their projection."""
    spellings = Counter(rows["level"].drop_nulls())
    usual = {plain(level): level for level, _ in reversed(spellings.most_common())}
    strays = {level: usual[plain(level)] for level in spellings if usual[plain(level)] != level}
    misspelt = rows.filter(pl.col("level").is_in(list(strays)))
    findings.note_rows(misspelt, "level_spelling", usual=lambda row: strays[row["level"]])
    return rows.with_columns(pl.col("level").replace(strays))


def only_known(rows: pl.DataFrame, reading: Reading) -> pl.DataFrame:
    """Refuse the codes that are not territories, or leave them out if the file's options say so."""
    known, findings = reading.known, reading.findings
    if known is None:
        return rows
    if reading.table.has("zone_id"):
        clashing = firsts(rows.filter(pl.col("zone_id").is_in(list(known.level))), "zone_id")
        findings.refuse_rows(clashing, "the zone {zone_id!r} has the id of a territory.")
    for name in reading.table.places:
        is_known = pl.col(name).is_in(list(known.level))
        unknown = firsts(rows.filter(~is_known), name)
        if unknown.is_empty():
            continue
        if reading.options.skip_unknown:
            findings.note("dropped", labels=list(unknown[name]), why=Phrase("unknown_territory"))
        else:
            findings.refuse_rows(unknown, lambda row: _unknown(row[name], known))  # noqa: B023
        rows = rows.filter(is_known)
    return rows


def _unknown(code: str, known: Gazetteer) -> str:
    nearest = suggest(code, known.level) if len(known.level) < 2000 and not code.isdecimal() else ""
    if not code.isdecimal() and (near := known.nearly_named(code)):
        nearest = f"Did you mean {near[0]!r}, {near[1]}?"
    return (
        f"unknown territory {code!r}. "
        f"{nearest + ' ' if nearest.startswith('Did') else ''}If it is a retired code, list it in"
        " territories and its merger in territory_changes. "
        f"To leave such rows out, give {option('skip_unknown', '')}."
    )


def without_repeated_parents(rows: pl.DataFrame, table: Table, known: Gazetteer | None) -> pl.DataFrame:
    """Each province's download repeats the national total. Repeats of a parent that agree are not a fault."""
    if known is None or "territory_id" not in table.keys:
        return rows
    is_parent = pl.col("territory_id").is_in(list(filter(None, set(known.parent.values()))))
    same = pl.struct(*table.keys, *table.figure_names)
    return rows.filter(~is_parent | same.is_first_distinct())


def in_their_lifetimes(tables: dict[str, pl.DataFrame], findings: Findings) -> dict[str, pl.DataFrame]:
    """Drop the zeros written before a territory is formed and after it merges, and refuse figures then."""
    population, changes = tables["population"], tables["territory_changes"]
    findings.refuse_rows(changes.filter(from_id=pl.col("to_id")), "{to_id} cannot change into itself.")
    if population.is_empty():
        return tables
    counted = pl.col("year").filter(pl.col("population") > 0)
    spans = population.group_by("territory_id").agg(first=counted.min(), last=counted.max())
    ends = (
        changes.join(spans, left_on="from_id", right_on="territory_id")
        .filter(pl.col("last") < pl.col("year"), pl.col("year") <= population["year"].max())
        .group_by(territory_id="from_id")
        .agg(ended=pl.min("year"), heirs=pl.col("to_id").sort())
    )
    lives = spans.join(ends, on="territory_id", how="left")
    lives = lives.filter(pl.col("ended").is_not_null() | (pl.col("first") > population["year"].min()))

    kept = dict(tables)
    for name, table in TABLES.items():
        if not (lives.height and tables[name].height and table.figures) or not {
            "territory_id",
            "year",
        } <= set(table.keys):
            continue
        rows = tables[name].join(lives, on="territory_id", how="left", maintain_order="left")
        is_late, own = pl.col("year") >= pl.col("ended"), replace(findings, table=name)
        has_figure = pl.any_horizontal(pl.col(table.figure_names) != 0)
        if not table.published:
            own.refuse_rows(firsts(rows.filter(is_late, has_figure), "territory_id"), _retired)
        if table.base:
            outside = (is_late | (pl.col("year") < pl.col("first"))).fill_null(False)
            own.note_rows(firsts(rows.filter(outside), "territory_id"), "not_in_existence")
            kept[name] = rows.filter(~outside).select(population.columns)
    return kept


def _retired(row: Row) -> str:
    became = f"it became {some(row['heirs'])} in {row['ended']}"
    return f"{row['territory_id']} is a retired code in {row['year']}: {became}."
