"""Opens a file of boundaries: JSON, a shapefile or a GeoPackage, each of which may be in an archive."""

import warnings
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

import shapely

from popduck.inputs.boundaries.features import Feature, areas_of, features_in_json
from popduck.inputs.readers.findings import UnreadableError
from popduck.inputs.readers.formats.containers import read_bytes, unpack

_SHAPEFILE, _GEOPACKAGE = b"\x00\x00\x27\x0a", b"SQLite format 3"
_READ_WITH_IT = (".shx", ".dbf", ".prj", ".cpg")
_COMPANIONS = (*_READ_WITH_IT, ".sbn", ".sbx", ".qix", ".qpj", ".qmd", ".cst", ".fix", ".xml")


def is_companion(path: Path) -> bool:
    """Whether a file belongs to a shapefile beside it, and so is not read by itself."""
    stem = path.stem.lower().removesuffix(".shp")
    return path.suffix.lower() in _COMPANIONS and f"{stem}.shp" in _beside(path)


def features_in_file(path: Path, encoding: str | None) -> list[Feature]:
    """The features of every layer. In an archive, each file is a layer."""
    members = {(name or path.name): content for name, content in unpack(read_bytes(path))}
    if path.suffix.lower() == ".shp":
        names, beside = (path.stem.lower() + suffix for suffix in _READ_WITH_IT), _beside(path)
        members |= {beside[name].name: read_bytes(beside[name]) for name in names if name in beside}
    elif path.suffix.lower() in _READ_WITH_IT:
        raise UnreadableError(f"is part of a shapefile. Put {path.stem}.shp beside it.")
    found: list[Feature] = []
    for name, content in members.items():
        member = PurePosixPath(name)
        if member.suffix.lower() == ".shp" and content.startswith(_SHAPEFILE):
            found += _layers(_parts(member, members), encoding, member.stem)
        elif content.startswith(_GEOPACKAGE):
            found += _layers({".gpkg": content}, None, None)
        elif len(members) == 1 or member.suffix.lower().endswith("json") or member.suffix.lower() == ".shp":
            own = member.stem * (len(members) > 1)
            found += [one._replace(layer=one.layer or own) for one in features_in_json(content, encoding)]
    return found


def _beside(path: Path) -> dict[str, Path]:
    return {other.name.lower(): other for other in path.parent.glob("*")}


def _parts(main: PurePosixPath, members: dict[str, bytes]) -> dict[str, bytes]:
    """The files of a shapefile, by suffix."""
    lower = {name.lower(): content for name, content in members.items()}
    names = {suffix: str(main.with_suffix(suffix)).lower() for suffix in (".shp", *_READ_WITH_IT)}
    for suffix in (".shx", ".dbf"):
        if names[suffix] not in lower:
            raise UnreadableError(f"lacks {main.stem}{suffix}. Keep all the files of a shapefile together.")
    return {suffix: lower[name] for suffix, name in names.items() if name in lower}


def _layers(parts: dict[str, bytes], encoding: str | None, name: str | None) -> Iterator[Feature]:
    """GDAL reads a copy, since it may write beside a file that it opens."""
    try:
        import pyogrio
    except ImportError:
        cause = 'is a shapefile or a GeoPackage. To read it, run: pip install "popduck[gis]"'
        raise UnreadableError(cause) from None
    with TemporaryDirectory(prefix="popduck-") as folder, warnings.catch_warnings(action="ignore"):
        for suffix, content in parts.items():
            Path(folder, f"layer{suffix}").write_bytes(content)
        path = Path(folder, f"layer{next(iter(parts))}")
        try:
            for layer in (layer for layer, kind in pyogrio.list_layers(path) if kind):
                about, _, shapes, columns = pyogrio.raw.read(path, layer=layer, encoding=encoding)
                if name and len(parts[".shp"]) < 2 * int.from_bytes(parts[".shp"][24:28]):
                    raise ValueError("it is shorter than its header says")  # GDAL would leave shapes out
                rows = zip(shapely.from_wkb(shapes), *(column.tolist() for column in columns), strict=True)
                for number, (shape, *values) in enumerate(rows, 1):
                    place = f"{name or layer}, feature {number}"
                    properties = dict(zip(about["fields"], values, strict=True))
                    yield Feature(name or layer, place, properties, areas_of(shape), crs=about["crs"])
        except (RuntimeError, ValueError, shapely.errors.ShapelyError) as error:
            said = str(error).replace(str(path), "").partition(";")[0]
            raise UnreadableError(f"is truncated or damaged ({said}). Download or copy it again.") from None
