"""The features of a GeoJSON file, a TopoJSON file or the result of a query."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl
import shapely

from popduck.demography.arrays import Floats
from popduck.inputs.readers.decoding import decode
from popduck.inputs.readers.findings import UnreadableError

_CONVERT = "Save it as GeoJSON in longitude and latitude (EPSG:4326), with QGIS or ogr2ogr."


class Feature(NamedTuple):
    """`properties` includes the feature's own `id`. `shape` is empty unless the feature is an area."""

    layer: str
    place: str
    properties: dict[str, Any]
    shape: shapely.Geometry
    attribution: str | None


def features_in_file(path: Path, encoding: str | None) -> list[Feature]:
    """The features of every layer."""
    document = _document(path, encoding)
    credit = document.get("attribution")
    with _reading("", "its list of features"):
        arcs = _arcs(document) if document["type"] == "Topology" else None
        members = list(_members(document))
    found = []
    for layer, place, member in members:
        with _reading(place, "its shape"):
            properties = {"id": member.get("id"), **(member.get("properties") or {})}
            shape = _shape(member["geometry"] if arcs is None else member, arcs)
        found.append(
            Feature(layer, place, properties, _checked(shape, place), str(credit) if credit else None)
        )
    return found


def features_in_frame(frame: pl.DataFrame) -> list[Feature]:
    """A feature for each row, whose `geometry` is GeoJSON or well-known text."""
    if "geometry" not in frame.columns or frame["geometry"].dtype != pl.String:
        raise UnreadableError("needs a text column `geometry`, with GeoJSON or well-known text (WKT).")
    found = []
    for number, row in enumerate(frame.to_dicts(), 1):
        place, text = f"row {number}", (row.pop("geometry") or "null").strip()
        with _reading(place, "its shape"):
            is_json = text.startswith(("{", "null"))
            shape = _shape(json.loads(text if is_json else shapely.to_geojson(shapely.from_wkt(text))), None)
        found.append(Feature("", place, row, _checked(shape, place), row.get("attribution")))
    return found


def _document(path: Path, encoding: str | None) -> dict[str, Any]:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise UnreadableError(f"cannot be read: {error.strerror}.") from None
    if b"{" not in content[:200] or path.suffix.lower() in (".shp", ".shx", ".dbf", ".gpkg", ".zip", ".csv"):
        raise UnreadableError(f"is not GeoJSON or TopoJSON. {_CONVERT}")
    try:
        document = json.loads(decode(content, encoding)[0])
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise UnreadableError(f"is not valid JSON: {error.msg}.", place) from None
    if not isinstance(document, dict) or document.get("type") not in (
        "FeatureCollection",
        "Feature",
        "Topology",
    ):
        raise UnreadableError(f"is JSON, but not a FeatureCollection, a Feature or a Topology. {_CONVERT}")
    return document


@contextmanager
def _reading(place: str, what: str) -> Iterator[None]:
    try:
        yield
    except KeyError as error:
        raise UnreadableError(f"{what} cannot be read: it has no {error}.", place) from None
    except (AttributeError, IndexError, TypeError, ValueError, shapely.errors.ShapelyError) as error:
        raise UnreadableError(f"{what} cannot be read: {error}.", place) from None


def _members(document: dict[str, Any]) -> Iterator[tuple[str, str, Any]]:
    if document["type"] == "Topology":
        layers = {name: one.get("geometries", [one]) for name, one in document["objects"].items()}
    else:
        layers = {"": [document] if document["type"] == "Feature" else document["features"]}
    for layer, members in layers.items():
        for number, member in enumerate(members, 1):
            yield layer, f"{layer}, feature {number}".removeprefix(", "), member


def _arcs(topology: dict[str, Any]) -> list[Floats]:
    """With a transform, each point is a step from the one before, on a grid."""
    arcs: list[Floats] = [np.array(arc, dtype=np.float64)[:, :2] for arc in topology["arcs"]]
    if transform := topology.get("transform"):
        return [arc.cumsum(axis=0) * transform["scale"] + transform["translate"] for arc in arcs]
    return arcs


def _shape(geometry: dict[str, Any] | None, arcs: list[Floats] | None) -> shapely.Geometry:
    polygons = [shapely.Polygon(rings[0], rings[1:]) for rings in _polygons(geometry, arcs)]
    return polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)


def _polygons(geometry: dict[str, Any] | None, arcs: list[Floats] | None) -> Iterator[list[Floats]]:
    """The rings [point, longitude and latitude] of each. Collapsed ones are left out."""
    kind = geometry and geometry["type"]
    if geometry and kind == "GeometryCollection":
        for part in geometry["geometries"]:
            yield from _polygons(part, arcs)
    elif geometry and kind in ("Polygon", "MultiPolygon"):
        given = geometry["coordinates" if arcs is None else "arcs"]
        for polygon in filter(None, [given] if kind == "Polygon" else given):
            rings = [_ring(ring, arcs) for ring in polygon]
            if len(rings[0]) > 3:
                yield [ring for ring in rings if len(ring) > 3]


def _ring(ring: list[Any], arcs: list[Floats] | None) -> Floats:
    if arcs is None:
        points = np.array(ring, dtype=np.float64)[:, :2]
    else:  # A negative number is an arc run backward. Each arc starts where the last one ended.
        parts = [arcs[index] if index >= 0 else arcs[~index][::-1] for index in ring]
        points = np.concatenate([parts[0], *(part[1:] for part in parts[1:])])
    if not np.isfinite(points).all():
        raise ValueError("a coordinate is missing")
    return points.round(6)


def _checked(shape: shapely.Geometry, place: str) -> shapely.Geometry:
    west, south, east, north = shape.bounds
    if max(-west, east) > 360 or max(-south, north) > 90:
        raise UnreadableError(f"the point {east:.0f}, {north:.0f} is not in degrees. {_CONVERT}", place)
    return shape
