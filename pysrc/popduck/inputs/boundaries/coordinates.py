"""Brings shapes to longitude and latitude."""

import numpy as np
import shapely

from popduck.demography.arrays import Floats
from popduck.inputs.readers.findings import UnreadableError


def in_degrees(shapes: list[shapely.Geometry], crs: str | None, place: str) -> list[shapely.Geometry]:
    """The shapes of one layer, whose coordinate system is `crs`. With none, they are in degrees already."""
    given = shapely.get_coordinates(shapes)
    points = _transformed(given, crs) if crs else given
    if not (is_valid := (np.abs(points) <= (360, 90)).all(axis=1)).all():
        x, y = given[is_valid.argmin()]
        unnamed = "is not in degrees, and the file names no coordinate system"
        fault = f"lies outside {crs[:40]}" if crs else unnamed
        raise UnreadableError(f"the point {x:.0f}, {y:.0f} {fault}.", place, crs="EPSG:CODE")
    return list(shapely.set_coordinates(np.array(shapes), points.round(6)))


def _transformed(points: Floats, crs: str) -> Floats:
    """Files that name one system differ on which axis comes first, so go by where the system is used."""
    import pyproj

    try:
        system = pyproj.CRS(crs)
        transformer = pyproj.Transformer.from_crs(system, "OGC:CRS84", always_xy=True)
    except pyproj.exceptions.ProjError:
        raise UnreadableError(f"its coordinate system {crs[:60]!r} is not known.", crs="EPSG:CODE") from None
    west, south, east, north = system.area_of_use.bounds if system.area_of_use else (-180, -90, 180, 90)

    def fits(sample: Floats) -> bool:
        longitude, latitude = np.nan_to_num(transformer.transform(*sample.T), posinf=999)
        is_across = (longitude - west + 1) % 360 <= ((east - west) % 360 or 360) + 2
        return bool((is_across & (south - 1 <= latitude) & (latitude <= north + 1)).mean() > 0.5)

    sample = points[:: len(points) // 1000 + 1]
    is_swapped = not fits(sample) and fits(sample[:, ::-1])
    return np.column_stack(transformer.transform(*(points[:, ::-1] if is_swapped else points).T))
