"""The input `boundaries`: the territories' shapes, from GeoJSON, TopoJSON or a query."""
