"""Fictional boundaries for Anatia, which lies in the open sea."""

import json

import numpy as np
import shapely
from simulation import TOWNS

# A letter for each town, in the order of TOWNS, and about ten square kilometres for each letter.
PLAN = """
...kkkk.ll..
.kkkkkkllll.
.kkkkkkjjj..
iiiiihhjjjj.
iiiihhhjjee.
iiiihhaeeeee
.bbbbaaaeeee
bbbbgaaccff.
.....dddcc..
"""
CELL_DEGREES, STEPS = 0.0284, 3


def boundaries() -> str:
    """GeoJSON with a feature for each town."""
    rows = PLAN.split()
    shakes = np.random.default_rng(7).uniform(-0.1, 0.1, (len(rows) * STEPS + 1, len(rows[0]) * STEPS + 1, 2))

    def in_degrees(points: np.ndarray) -> np.ndarray:
        x, y = np.rint(points * STEPS).astype(int).T
        bent = points + 0.3 * np.sin(1.3 * points[:, ::-1]) + shakes[y, x]
        return (bent * [CELL_DEGREES, -CELL_DEGREES] + [-25, 0.5]).round(4)

    features = []
    for letter, (code, name, *_) in zip("abcdefghijkl", TOWNS, strict=True):
        cells = [(x, y) for y, row in enumerate(rows) for x, cell in enumerate(row) if cell == letter]
        town = shapely.union_all([shapely.box(x, y, x + 1, y + 1) for x, y in cells]).normalize()
        shape = shapely.orient_polygons(shapely.transform(town.segmentize(1.001 / STEPS), in_degrees))
        properties = {"territory_id": code, "name": name}
        feature = {"type": "Feature", "properties": properties, "geometry": shape.__geo_interface__}
        features.append(json.dumps(feature, separators=(",", ":")))
    start = '{"type":"FeatureCollection","attribution":"Fictional boundaries","features":[\n'
    return start + ",\n".join(features) + "\n]}\n"
