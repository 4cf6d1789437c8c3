import json

import polars as pl
import pytest
import shapely

import popduck
from popduck.inputs.loading import load_inputs
from popduck.study import load_study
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
    text = collection(feature(WEST, code="01", fid=2), feature(EAST, code="02", fid=1))
    with pytest.raises(popduck.PopduckError, match="code and fid could each be"):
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
        ("territory_id,x\n01,2", ": is not GeoJSON or TopoJSON"),
        (collection(feature(WEST, code="01"))[:-9], r", line 1, column \d+: is not valid JSON"),
        ('{"rows": []}', ": is JSON, but not a FeatureCollection"),
        ('{"type": "Topology", "arcs": []}', ": its list of features cannot be read: it has no 'objects'"),
        (collection(feature(shapely.Point(1, 2), code="01")), ": has no polygons"),
        (collection(feature(WEST, name="West")), ", feature 1: no shape has the code .* name = 'West'"),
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
