"""Fictional files in many offices' layouts. `samples/expected.csv` gives a cell of each, or `refused`."""

import csv
import shlex
from pathlib import Path

import polars as pl
import pytest

import popduck
from readers.reading import assert_pinned, refusal

SAMPLES = Path(__file__).parent / "samples"
CELLS = list(csv.DictReader((SAMPLES / "expected.csv").read_text("utf-8").splitlines()))


def options_of(cell):
    flags, options = shlex.split(cell["flags"]), {}
    for flag, text in zip(flags[::2], flags[1::2], strict=True):
        name = flag.removeprefix("--")
        if name == "labels":
            options.setdefault(name, {}).update([text.split("=")])
        else:
            options[name] = {"sum": lambda heading: [heading], "year": int}.get(name, str)(text)
    return options


@pytest.mark.parametrize("cell", CELLS, ids=[cell["file"] for cell in CELLS])
def test_sample(cell):
    options = options_of(cell)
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
    if "reference_date" in rows.columns:  # of several counts in a year, the one that is named, or the first
        dated = rows.filter(pl.col("reference_date").cast(pl.String) == cell["says"])
        rows = (
            dated
            if dated.height
            else rows.filter(pl.col("reference_date").rank("dense").over("year").fill_null(1) == 1)
        )
    keys = [name for name in ("territory_id", "year", "sex", "age") if cell[name]]
    figures = rows.filter(pl.col(name).cast(pl.String) == cell[name] for name in keys)[:, -1]
    if cell["value"]:
        assert figures.sum() == pytest.approx(float(cell["value"]), rel=1e-12)
    else:
        assert figures.to_list() == [None]


@pytest.mark.parametrize(
    "cell", [cell for cell in CELLS if cell["value"] != "refused"], ids=lambda cell: cell["file"]
)
def test_the_explained_entry_reads_the_same(cell):
    assert_pinned(SAMPLES / cell["file"], cell["table"], **options_of(cell))
