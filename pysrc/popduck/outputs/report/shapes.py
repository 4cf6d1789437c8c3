"""The territories' boundaries as SVG paths, with no more detail than a map on a page can show."""

from typing import Any

import numpy as np
import shapely

from popduck.demography.arrays import Floats
from popduck.outputs.selection import Selection

DETAIL = 200
"""About how many steps of the grid cross a typical shape of its level."""


def shapes(selection: Selection) -> dict[str, dict[str, Any]]:
    """For each territory that has one: its `path`, the `box` around it, and its `credit`."""
    rows = selection.fetch(f"from territory_boundaries where {selection.where('territory_id')}")
    if rows.is_empty():
        return {}
    # Degrees of longitude shrink toward the poles, and SVG counts downward.
    stretch = [np.cos(np.radians(np.median(rows["latitude"].to_numpy()))), -1]
    flat = shapely.transform(
        shapely.from_wkt(rows["wkt"].to_numpy()), lambda points: _unbroken(points) * stretch
    )
    west, north, east, south = shapely.bounds(flat).T
    sizes, levels = np.maximum(east - west, south - north), rows["level"].to_numpy()
    steps = {level: np.median(sizes[levels == level]) / DETAIL for level in set(levels)}
    simple = shapely.simplify(flat, [steps[level] for level in levels])
    unit = min(steps.values()) or 1.0
    gridded = shapely.transform(simple, lambda points: np.rint((points - [west.min(), north.min()]) / unit))
    return {
        code: {"path": _path(shape), "box": shape.bounds, "credit": credit}
        for (code, credit), shape in zip(rows["territory_id", "attribution"].rows(), gridded, strict=True)
    }


def _unbroken(points: Floats) -> Floats:
    """Longitudes run on past 180, if that brings together a country that lies on both sides of it."""
    eastward = np.column_stack([points[:, 0] % 360, points[:, 1]])
    return eastward if np.ptp(eastward[:, 0]) < min(np.ptp(points[:, 0]) - 1, 270) else points


def _path(shape: shapely.Geometry) -> str:
    """Each ring is its first point, and then the steps to the others."""
    rings = (shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(shapely.get_parts(shape)))
    steps = (np.diff(points, axis=0, prepend=0).astype(int).ravel() for points in rings)
    return "".join(f"M{x} {y}l{' '.join(map(str, rest))}z" for x, y, *rest in steps)
