"""Makes the rows of `boundaries` from the features of a file or a query."""

from collections import defaultdict
from pathlib import Path

import polars as pl
import shapely

from popduck.errors import some, suggest
from popduck.inputs.boundaries.coordinates import in_degrees
from popduck.inputs.boundaries.features import Feature, features_in_frame
from popduck.inputs.boundaries.files import features_in_file, is_companion
from popduck.inputs.boundaries.matching import CODE, NAME_IT, Matches, count, matched
from popduck.inputs.boundaries.merging import union
from popduck.inputs.readers.findings import UnreadableError, option
from popduck.inputs.readers.reading import Reading


def read_boundaries(content: Path | pl.DataFrame, reading: Reading) -> pl.DataFrame:
    """A row for each territory that has a shape. What is wrong with the file goes to `reading.findings`."""
    rows, options = [], reading.options
    with reading.findings.catching():
        if isinstance(content, pl.DataFrame):
            rows = _rows(features_in_frame(content), reading)
        elif not is_companion(content):
            rows = _rows(features_in_file(content, options.encoding), reading)
    return pl.DataFrame(rows, reading.table.schema, orient="row")


def _rows(found: list[Feature], reading: Reading) -> list[tuple[str | None, ...]]:
    areas = [feature for feature in found if not feature.shape.is_empty]
    if not areas:
        raise UnreadableError("has no polygons. Points and lines cannot be mapped.")
    pairs = list(zip(*_one_layer(_selected(areas, reading), reading), strict=True))
    if strays := [feature for feature, code in pairs if not code]:
        reading.findings.note("dropped-shapes", count=len(strays), place=strays[0].place)
    features, codes = zip(*((feature, code) for feature, code in pairs if code), strict=True)
    crs = reading.options.crs or features[0].crs
    shapes = in_degrees([feature.shape for feature in features], crs, features[0].place)
    parts: dict[str, list[int]] = defaultdict(list)
    for index, code in enumerate(codes):
        parts[code].append(index)
    rows: list[tuple[str | None, ...]] = []
    for code, own in parts.items():
        first = features[own[0]]
        shape = shapes[own[0]] if len(own) == 1 else union([shapes[at] for at in own])
        credit = reading.options.source or first.attribution
        rows.append((code, shapely.to_wkt(shape), credit, reading.findings.file, first.place))
    return rows


def _selected(features: list[Feature], reading: Reading) -> list[Feature]:
    """Those of the layer that `sheet` names, with the properties that `select` asks for."""
    layers, wanted = {feature.layer for feature in features}, reading.options.sheet
    if wanted and wanted not in layers:
        raise UnreadableError(f"has no layer {wanted!r}. {suggest(wanted, filter(None, layers))}")
    features = [feature for feature in features if wanted in (None, feature.layer)]
    for name, value in reading.options.select.items():
        features = [feature for feature in features if str(feature.properties.get(name)) == value]
        if not features:
            raise UnreadableError(f"has no shape whose {name} is {value!r}.")
    return features


def _one_layer(features: list[Feature], reading: Reading) -> tuple[list[Feature], Matches]:
    """The layer with most territories, and theirs. In another layer the same code may be another place."""
    names = {name for feature in features for name in feature.properties}
    stated = next((name for name, role in reading.options.columns.items() if role == CODE), None)
    if stated and stated not in names:
        raise UnreadableError(f"has no property {stated!r}. {suggest(stated, names)}")
    layers: dict[str, list[Feature]] = defaultdict(list)
    for feature in features:
        layers[feature.layer].append(feature)
    found = {layer: matched(own, stated, reading) for layer, own in layers.items()}
    most = max(count(codes) for _, codes in found.values())
    if not most:
        has = some((f"{key} = {value!r}" for key, value in features[0].properties.items() if value), 12)
        cause = f"no shape has the code or the name of a territory. This one has {has or 'no properties'}."
        raise UnreadableError(f"{cause} {NAME_IT}", features[0].place)
    best, *equals = (layer for layer, (_, codes) in found.items() if count(codes) == most)
    if equals:
        cure = f"Choose one with {option('sheet', 'LAYER')}."
        raise UnreadableError(f"the layers {best} and {equals[0]} both have its codes. {cure}")
    if len(layers) > 1:
        reading.findings.note("dropped-layers", name=best)
    reading.findings.note("place", name=found[best][0])
    return layers[best], found[best][1]
