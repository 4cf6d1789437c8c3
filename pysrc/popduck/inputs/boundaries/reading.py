"""Matches the features of a file to the study's territories."""

from collections import defaultdict
from pathlib import Path

import polars as pl
import shapely

from popduck.errors import some, suggest
from popduck.inputs.boundaries.features import Feature, features_in_file, features_in_frame
from popduck.inputs.boundaries.merging import union
from popduck.inputs.readers.findings import UnreadableError, option
from popduck.inputs.readers.labels.territories import clean_code
from popduck.inputs.readers.reading import Gazetteer, Reading

_CODE = "territory_id"
_NAME_IT = f'Name the one with the code under [files] in study.toml: columns = {{ PROPERTY = "{_CODE}" }}.'


def read_boundaries(content: Path | pl.DataFrame, reading: Reading) -> pl.DataFrame:
    """A row for each territory that has a shape. What is wrong with the file goes to `reading.findings`."""
    rows = []
    with reading.findings.catching():
        if isinstance(content, Path):
            found = features_in_file(content, reading.options.encoding)
        else:
            found = features_in_frame(content)
        areas = [feature for feature in found if not feature.shape.is_empty]
        if not areas:
            raise UnreadableError("has no polygons. Points and lines cannot be mapped.")
        parts: dict[str | None, list[Feature]] = defaultdict(list)
        for code, feature in _in_one_layer(areas, reading):
            parts[code].append(feature)
        if strays := parts.pop(None, []):
            reading.findings.note("dropped-shapes", count=len(strays), place=strays[0].place)
        for code, own in parts.items():
            shape = own[0].shape if len(own) == 1 else union([feature.shape for feature in own])
            credit = reading.options.source or own[0].attribution
            rows.append((code, shapely.to_wkt(shape), credit, reading.findings.file, own[0].place))
    return pl.DataFrame(rows, reading.table.schema, orient="row")


def _in_one_layer(features: list[Feature], reading: Reading) -> list[tuple[str | None, Feature]]:
    """Each feature of one layer, with its territory. In another layer the same code may be another place."""
    layers, wanted = list(dict.fromkeys(feature.layer for feature in features)), reading.options.sheet
    if wanted and wanted not in layers:
        raise UnreadableError(f"has no layer {wanted!r}. {suggest(wanted, filter(None, layers))}")
    features = [feature for feature in features if wanted in (None, feature.layer)]
    pairs = list(zip(_codes(features, reading), features, strict=True))
    counts = {layer: len({code for code, one in pairs if code and one.layer == layer}) for layer in layers}
    best = [layer for layer in layers if counts[layer] == max(counts.values())]
    if len(best) > 1:
        choose = option("sheet", "LAYER")
        raise UnreadableError(
            f"the layers {' and '.join(best)} both have its codes. Choose one with {choose}."
        )
    if len(layers) > 1:
        reading.findings.note("dropped-layers", name=best[0])
    return [(code, feature) for code, feature in pairs if feature.layer == best[0]]


def _codes(features: list[Feature], reading: Reading) -> list[str | None]:
    """Each feature's territory, from the property that is named, or else that names most territories."""
    names = list(dict.fromkeys(name for feature in features for name in feature.properties))
    stated = [name for name, role in reading.options.columns.items() if role == _CODE]
    if stated and stated[0] not in names:
        raise UnreadableError(f"has no property {stated[0]!r}. {suggest(stated[0], names)}")
    usual = [_CODE] if _CODE in names else names if reading.known else ["id"]
    tried = {
        name: [_territory(feature.properties.get(name), reading.known) for feature in features]
        for name in stated[:1] or usual
    }
    counts = {name: len(set(codes) - {None}) for name, codes in tried.items()}
    best = [name for name, count in counts.items() if count == max(counts.values())]
    if not counts[best[0]]:
        has = some((f"{key} = {value!r}" for key, value in features[0].properties.items() if value), 12)
        cause = f"no shape has the code of a territory. This one has {has or 'no properties'}. {_NAME_IT}"
        raise UnreadableError(cause, features[0].place)
    if any(tried[name] != tried[best[0]] for name in best):
        raise UnreadableError(f"{' and '.join(best)} could each be the territory's code. {_NAME_IT}")
    reading.findings.note("place", name=best[0])
    return tried[best[0]]


def _territory(value: object, known: Gazetteer | None) -> str | None:
    """A code that was saved as a number gets its zeros back."""
    code = "" if value is None else clean_code(str(value).strip(), known.level if known else ())
    if known is None or code in known.level:
        return code or None
    longer = known.with_zeros(code)
    return longer[0] if len(longer) == 1 else None
