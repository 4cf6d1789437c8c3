"""Fictional files in many offices' layouts. `samples/expected.csv` gives a cell of each, or `refused`."""

import csv
import shlex
from pathlib import Path

import polars as pl
import pytest

import popduck
from readers.reading import refusal

SAMPLES = Path(__file__).parent / "samples"
CELLS = list(csv.DictReader((SAMPLES / "expected.csv").read_text("utf-8").splitlines()))


@pytest.mark.parametrize("cell", CELLS, ids=[cell["file"] for cell in CELLS])
def test_sample(cell):
    flags = shlex.split(cell["flags"])
    kinds = {"sum": lambda name: [name], "year": int}
    options = {k[2:]: kinds.get(k[2:], str)(v) for k, v in zip(flags[::2], flags[1::2], strict=True)}
    if cell["value"] == "refused":
        message = refusal(SAMPLES / cell["file"], cell["table"], **options)
        assert cell["says"] in message
        assert "--sum" not in message
        return
    rows = popduck.read(SAMPLES / cell["file"], cell["table"], **options)
    assert cell["says"] in rows.write_csv()
    rows = rows.rename({"cohort_age": "age"}, strict=False)
    if "origin_id" in rows.columns:
        rows = rows.select(pl.format("{}>{}", "origin_id", "destination_id").alias("territory_id"), pl.all())
    keys = [name for name in ("territory_id", "year", "sex", "age") if cell[name]]
    figures = rows.filter(pl.col(name).cast(pl.String) == cell[name] for name in keys)[:, -1]
    if cell["value"]:
        assert figures.sum() == pytest.approx(float(cell["value"]), rel=1e-12)
    else:
        assert figures.to_list() == [None]
