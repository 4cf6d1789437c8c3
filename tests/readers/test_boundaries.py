import json
import sys
import zipfile

import numpy as np
import polars as pl
import pyogrio
import pyproj
import pytest
import shapely

import popduck
from popduck.inputs.loading import load_inputs
from popduck.outputs.report.shapes import _unbroken
from popduck.study import load_study
from readers.reading import refusal
from shared_data import shared
from studies import write_study

WEST, EAST = shapely.box(0, 40, 1, 41), shapely.box(1, 40, 2, 41)


def feature(shape, **properties):
    return {"type": "Feature", "properties": properties, "geometry": shape and shape.__geo_interface__}


def collection(*features):
    return json.dumps({"type": "FeatureCollection", "attribution": "© Surveyor", "features": features})


@pytest.fixture
def study(tmp_path):
    tables = {
        "territories:territory_id,name,level": [("01", "West", "town"), ("02", "East", "town")],
        "population:territory_id,year,population": [("01", 2020, 5), ("02", 2020, 7)],
    }
    return write_study(tmp_path, "", tables)


def read(study, text, **options):
    (study / "data/boundaries.json").write_text(text, "utf-8")
    return popduck.read(study / "data/boundaries.json", "boundaries", **options)


def is_west_and_east(found):
    return found["territory_id"].to_list() == ["01", "02"] and all(
        shapely.equals(shapely.from_wkt(found["geometry"].to_list()), [WEST, EAST])
    )


def test_the_code_is_found_among_the_properties_and_strays_are_left_out(study):
    features = (
        feature(EAST, CODE=2.0, rank=1),
        feature(WEST, CODE=1, rank=7),
        feature(EAST, CODE=9),
        feature(None),
    )
    notes = []
    found = read(study, collection(*features), notes=notes.append)
    assert is_west_and_east(found) and set(found["attribution"]) == {"© Surveyor"}
    assert "feature 3: Shapes of no territory are left out: 1." in "".join(notes)


def test_two_likely_codes_are_refused_until_one_is_named(study):
    text = collection(feature(WEST, code="01", rank=2), feature(EAST, code="02", rank=1))
    with pytest.raises(popduck.PopduckError, match="code and rank could each be"):
        read(study, text)
    found = read(study, text, columns={"code": "territory_id"}, source="Atlas")
    assert is_west_and_east(found) and set(found["attribution"]) == {"Atlas"}


def test_the_pieces_of_a_territory_are_joined(study):
    halves = (feature(shapely.box(0, south, 1, south + 0.5), territory_id="01") for south in (40, 40.5))
    assert is_west_and_east(read(study, collection(*halves, feature(EAST, territory_id="02"))))


def test_topojson_arcs_are_shared_reversed_and_scaled(study):
    towns = [
        {"type": "Polygon", "arcs": [[0, 1]], "id": "01"},
        {"type": "MultiPolygon", "arcs": [[[2, -1]]], "id": "02"},
    ]
    topology = {
        "type": "Topology",
        "transform": {"scale": [0.5, 0.25], "translate": [0, 40]},
        "arcs": [[[2, 0], [0, 4]], [[2, 4], [-2, 0], [0, -4], [2, 0]], [[2, 0], [2, 0], [0, 4], [-2, 0]]],
        "objects": {"towns": {"type": "GeometryCollection", "geometries": towns}},
    }
    assert is_west_and_east(read(study, json.dumps(topology)))

    # Spain's provinces and communities are both numbered from 01.
    regions = [towns[1] | {"id": "01"}]
    topology["objects"]["regions"] = {"type": "GeometryCollection", "geometries": regions}
    assert is_west_and_east(read(study, json.dumps(topology)))
    regions.append(towns[0] | {"id": "02"})
    with pytest.raises(popduck.PopduckError, match="towns and regions both"):
        read(study, json.dumps(topology))
    assert is_west_and_east(read(study, json.dumps(topology), sheet="towns"))


def test_a_query_gives_wkt_or_geojson(study):
    frame = pl.DataFrame({"territory_id": ["01", "02"], "geometry": [WEST.wkt, shapely.to_geojson(EAST)]})
    assert is_west_and_east(
        load_inputs(load_study(study), {"boundaries": ("maps", frame)}).tables["boundaries"]
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("territory_id,x\n01,2", ": is not a file of boundaries"),
        (collection(feature(WEST, code="01"))[:-9], r", line 1, column \d+: is not valid JSON"),
        ('{"rows": []}', ": is JSON, but not a FeatureCollection"),
        ('{"type": "Topology", "arcs": []}', ": its list of features cannot be read: it has no 'objects'"),
        (collection(feature(shapely.Point(1, 2), code="01")), ": has no polygons"),
        (collection(feature(WEST, name="Wes")), ", feature 1: no shape has the code .* name = 'Wes'"),
        (collection(feature(WEST), {"geometry": {"type": "Polygon"}}), ", feature 2: .* no 'coordinates'"),
        (
            collection({"geometry": {"type": "Polygon", "coordinates": [[1, 2]]}}),
            ", feature 1: its shape cannot",
        ),
        (collection(feature(shapely.box(3e5, 4e6, 4e5, 5e6), code="01")), ", feature 1: .* not in degrees"),
    ],
)
def test_faults_are_explained(study, text, message):
    with pytest.raises(popduck.PopduckError, match=f"boundaries.json{message}"):
        read(study, text)


def test_spains_topojson_agrees_with_malagas_geojson():
    spain, malaga = (
        popduck.read(shared(f"boundaries/{name}"), "boundaries")
        for name in ("spain.topojson", "malaga.geojson")
    )
    both = malaga.join(spain, on="territory_id")
    apart = shapely.hausdorff_distance(
        *(shapely.from_wkt(both[name].to_list()) for name in ("geometry", "geometry_right"))
    )
    assert both.height == 103 and apart.max() < 0.001


@pytest.mark.parametrize(
    ("east", "west"),
    [
        ({"OBJECTID": 1, "code": "02"}, {"OBJECTID": 2, "code": "01"}),
        ({"OBJECTID": 1, "name": "East"}, {"OBJECTID": 2, "name": "WEST"}),
        ({"nr": 1, "name": "East"}, {"nr": 2, "name": "West"}),
        ({"id": "ES_02"}, {"id": "ES_01"}),
        ({"com_code": ["02"]}, {"com_code": ["01"]}),
    ],
)
def test_a_shape_is_matched_by_its_code_or_name_and_never_its_row(study, east, west):
    assert is_west_and_east(read(study, collection(feature(EAST, **east), feature(WEST, **west))))


@pytest.mark.parametrize("name", ["OBJECTID", "id", "nr"])
def test_row_numbers_alone_are_refused_until_named(study, name):
    text = collection(feature(WEST, **{name: 1}), feature(EAST, **{name: 2}))
    with pytest.raises(popduck.PopduckError, match="no shape has the code"):
        read(study, text)
    assert is_west_and_east(read(study, text, columns={name: "territory_id"}))


def test_numbers_that_the_names_contradict_are_refused(study):
    with pytest.raises(popduck.PopduckError, match="disagree"):
        read(study, collection(feature(WEST, rank=2, name="West"), feature(EAST, rank=1, name="East")))


def test_the_same_code_in_two_countries(study):
    text = collection(feature(WEST, id="ES_01"), feature(EAST, id="ES_02"), feature(EAST, id="FR_01"))
    with pytest.raises(popduck.PopduckError, match="same codes after ES_, FR_"):
        read(study, text)
    assert is_west_and_east(read(study, text, country="ES"))
    assert read(study, text, select={"id": "FR_01"}).height == 1


def test_the_code_of_spains_mapping_agency(tmp_path):
    write_study(tmp_path, "", {"territories:territory_id,name,level": [("29001", "Alfa", "town")]})
    assert read(tmp_path, collection(feature(WEST, NATCODE="34012929001")))["territory_id"].item() == "29001"


def projected(shape, crs):
    transformer = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
    return shapely.transform(shape, transformer.transform, interleaved=False)


def test_utm_lands_where_its_definition_says(study):
    """Easting 500,000 in zone 30 is the meridian 3° W, and the parallel 36° N is 3,983,948 m up it."""
    text = collection(feature(shapely.box(500_000, 3_983_948, 501_000, 3_985_000), code="01"))
    shape = shapely.from_wkt(read(study, text, crs="EPSG:25830")["geometry"].item())
    assert shapely.get_coordinates(shape)[3] == pytest.approx([-3, 36], abs=1e-4)
    with pytest.raises(popduck.PopduckError, match="'EPSG:1' is not known"):
        read(study, text, crs="EPSG:1")


@pytest.mark.parametrize("is_swapped", [False, True])
@pytest.mark.parametrize("crs", ["urn:ogc:def:crs:EPSG::4258", "urn:ogc:def:crs:EPSG::25831"])
def test_a_stated_system_with_either_axis_first(study, crs, is_swapped):
    shapes = shapely.transform(
        [projected(WEST, crs), projected(EAST, crs)], lambda xy: xy[:, :: 1 - 2 * is_swapped]
    )
    document = json.loads(collection(feature(shapes[0], code="01"), feature(shapes[1], code="02")))
    assert is_west_and_east(read(study, json.dumps(document | {"crs": {"properties": {"name": crs}}})))


def write_layer(path, layer=None, names=("East", "West")):
    shapes = shapely.to_wkb([projected(EAST, 25831), projected(WEST, 25831)])
    columns = [np.array([1, 2]), np.array(names, dtype=object)]
    options = {"layer": layer, "crs": "EPSG:25831", "geometry_type": "Polygon"}
    pyogrio.raw.write(str(path), shapes, columns, ["OBJECTID", "NAME"], **options)


def test_a_shapefile_loose_or_zipped(study, tmp_path_factory):
    write_layer(path := study / "data/boundaries.shp")
    inputs = load_inputs(load_study(study))
    assert is_west_and_east(inputs.tables["boundaries"]) and "data/boundaries.dbf" in inputs.files["file"]
    with zipfile.ZipFile(packed := tmp_path_factory.mktemp("zip") / "maps.zip", "w") as archive:
        for part in path.parent.glob("boundaries.*"):
            archive.write(part, f"towns/TOWNS{part.suffix.upper()}")
    assert is_west_and_east(popduck.read(packed, "boundaries", study=study))

    path.with_suffix(".prj").unlink()
    assert "--crs" in refusal(path, "boundaries")
    path.write_bytes(path.read_bytes()[:-40])
    assert "truncated" in refusal(path, "boundaries", crs="EPSG:25831")
    path.with_suffix(".dbf").unlink()
    assert "lacks boundaries.dbf" in refusal(path, "boundaries")


def test_a_geopackage_of_several_layers(study, monkeypatch):
    write_layer(path := study / "data/boundaries.gpkg", "regions", ("Hills", "Coast"))
    write_layer(path, "towns")
    assert is_west_and_east(popduck.read(path, "boundaries"))
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    assert 'pip install "popduck[gis]"' in refusal(path, "boundaries")


def test_the_map_joins_what_the_antimeridian_divides():
    assert _unbroken(np.array([[179.0, 52], [-179, 52], [-165, 55]]))[:, 0].tolist() == [179, 181, 195]
    for longitudes in ([-5.0, 3], [-170.0, -5, 3, 170], [-18.0, -13]):
        assert _unbroken(np.column_stack([longitudes, longitudes]))[:, 0].tolist() == longitudes
