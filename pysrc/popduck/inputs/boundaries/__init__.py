"""The input `boundaries`: the territories' shapes, from a file or a query."""
