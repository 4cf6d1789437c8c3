"""Gives parents and zones the shapes of the territories in them."""

from collections import defaultdict
from functools import cache

import polars as pl
import shapely

_TEXTS = dict.fromkeys(("territory_id", "wkt", "geojson", "attribution"), pl.String)
_SCHEMA = _TEXTS | {"longitude": pl.Float64, "latitude": pl.Float64, "is_merged": pl.Boolean}


def union(shapes: list[shapely.Geometry]) -> shapely.Geometry:
    """One shape without the borders between these. Simplified borders often cross, and are mended first."""
    return shapely.union_all(shapely.make_valid(shapes, method="structure", keep_collapsed=False))


def with_merged(boundaries: pl.DataFrame, territories: pl.DataFrame, zones: pl.DataFrame) -> pl.DataFrame:
    """Each given shape, and one for each zone and whole parent that has none but whose parts have."""
    given = {
        code: (shapely.from_wkt(text), frozenset(filter(None, [credit])))
        for code, text, credit in boundaries.select("territory_id", "geometry", "attribution").rows()
    }
    partial, parts = set(territories.filter("partial")["territory_id"]), defaultdict(list)
    links = territories["parent_id", "territory_id"].rows() + zones["zone_id", "territory_id"].rows()
    for whole, part in links:
        if whole and whole not in partial:
            parts[whole].append(part)

    @cache
    def drawn(code: str) -> tuple[shapely.Geometry, frozenset[str]] | None:
        if code in given:
            return given[code]
        if not (found := [one for part in parts.get(code, ()) if (one := drawn(part))]):
            return None
        return union([shape for shape, _ in found]), frozenset().union(*(credits for _, credits in found))

    rows = []
    for code in sorted({*given, *parts}):
        if (found := drawn(code)) and not found[0].is_empty:
            shape, inside = shapely.orient_polygons(found[0]), found[0].representative_point()
            texts = shapely.to_wkt(shape), shapely.to_geojson(shape), "; ".join(sorted(found[1])) or None
            rows.append((code, *texts, inside.x, inside.y, code not in given))
    return pl.DataFrame(rows, _SCHEMA, orient="row")
