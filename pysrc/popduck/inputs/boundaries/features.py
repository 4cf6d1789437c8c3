"""The features of a GeoJSON or TopoJSON file, or of the result of a query."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import polars as pl
import shapely

from popduck.demography.arrays import Floats
from popduck.inputs.readers.decoding import decode
from popduck.inputs.readers.findings import UnreadableError

_FORMATS = "Give GeoJSON, TopoJSON, a shapefile or a GeoPackage."
_KINDS = ("FeatureCollection", "Feature", "Topology")
_MALFORMED = (AttributeError, IndexError, RecursionError, TypeError, ValueError, shapely.errors.ShapelyError)


class Feature(NamedTuple):
    """`properties` includes the feature's own `id`. `crs` is the coordinate system that its file states."""

    layer: str
    place: str
    properties: dict[str, Any]
    shape: shapely.Geometry
    attribution: str | None = None
    crs: str | None = None


def features_in_json(content: bytes, encoding: str | None) -> list[Feature]:
    """The features of every layer."""
    document = _document(content, encoding)
    credit = document.get("attribution")
    with _reading("", "its list of features"):
        arcs = _arcs(document) if document["type"] == "Topology" else None
        members, crs = list(_members(document)), (document.get("crs") or {}).get("properties") or {}
        system = crs.get("name") or (f"EPSG:{crs['code']}" if "code" in crs else None)
    found = []
    for layer, place, member in members:
        with _reading(place, "its shape"):
            properties = {"id": member.get("id"), **(member.get("properties") or {})}
            geometry = member["geometry"] if arcs is None else _without_arcs(member, arcs)
            shape = areas_of(shapely.geometry.shape(geometry) if geometry else None)
        found.append(Feature(layer, place, properties, shape, str(credit) if credit else None, system))
    return found


def features_in_frame(frame: pl.DataFrame) -> list[Feature]:
    """A feature for each row, whose `geometry` is GeoJSON or well-known text."""
    if "geometry" not in frame.columns or frame["geometry"].dtype != pl.String:
        raise UnreadableError("needs a text column `geometry`, with GeoJSON or well-known text (WKT).")
    found = []
    for number, row in enumerate(frame.to_dicts(), 1):
        place, text = f"row {number}", (row.pop("geometry") or "null").strip()
        with _reading(place, "its shape"):
            parse = shapely.from_geojson if text.startswith("{") else shapely.from_wkt
            shape = areas_of(None if text == "null" else parse(text))
        found.append(Feature("", place, row, shape, row.get("attribution")))
    return found


def areas_of(shape: shapely.Geometry | None) -> shapely.Geometry:
    """The polygons in a shape, without heights. Points, lines and collapsed rings are left out."""
    parts = shapely.get_parts(shapely.get_parts(shapely.force_2d(shape)))
    if not np.isfinite(shapely.get_coordinates(parts)).all():
        raise ValueError("a coordinate is missing")
    polygons = [part for part in parts if part.geom_type == "Polygon" and part.area]
    return polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)


def _document(content: bytes, encoding: str | None) -> dict[str, Any]:
    if b"{" not in content[:200]:
        raise UnreadableError(f"is not a file of boundaries. {_FORMATS}")
    try:
        document = json.loads(decode(content, encoding)[0])
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise UnreadableError(f"is not valid JSON: {error.msg}.", place) from None
    except RecursionError:
        raise UnreadableError("is nested too deeply to be GeoJSON or TopoJSON.") from None
    if not isinstance(document, dict) or document.get("type") not in _KINDS:
        raise UnreadableError(f"is JSON, but not a FeatureCollection, a Feature or a Topology. {_FORMATS}")
    return document


@contextmanager
def _reading(place: str, what: str) -> Iterator[None]:
    try:
        yield
    except KeyError as error:
        raise UnreadableError(f"{what} cannot be read: it has no {error}.", place) from None
    except _MALFORMED as error:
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


def _without_arcs(geometry: dict[str, Any], arcs: list[Floats]) -> dict[str, Any]:
    """A TopoJSON geometry as a GeoJSON one."""
    kind = geometry["type"]
    if kind == "GeometryCollection":
        return {"type": kind, "geometries": [_without_arcs(part, arcs) for part in geometry["geometries"]]}
    given = {"Polygon": [geometry.get("arcs")], "MultiPolygon": geometry.get("arcs")}.get(kind) or []
    polygons = ([_ring(ring, arcs) for ring in polygon] for polygon in given if polygon)
    whole = [[ring for ring in rings if len(ring) > 3] for rings in polygons if len(rings[0]) > 3]
    return {"type": "MultiPolygon", "coordinates": whole}


def _ring(indexes: list[int], arcs: list[Floats]) -> Floats:
    """A negative number is an arc run backward. Each arc starts where the last one ended."""
    parts = [arcs[index] if index >= 0 else arcs[~index][::-1] for index in indexes]
    return np.concatenate([parts[0], *(part[1:] for part in parts[1:])])
