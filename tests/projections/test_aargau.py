"""The Swiss Federal Statistical Office's scenarios for a canton, by nationality."""

import polars as pl

import aargau
from shared_data import shared


def test_every_cell_of_every_scenario(built):
    published = aargau.read(shared(aargau.RESULTS))
    database = built("aargau", lambda folder: aargau.write(folder, published))
    own = database.sql("select * replace (year - 1 as year) from projected_population").pl()
    both = published.join(own, on=["scenario", "year", "sex", "age", "subgroup"])
    worst = dict(
        both.group_by("scenario").agg((pl.col("population") - pl.col("fso_projection_n")).abs().max()).rows()
    )
    assert both.height == published.height == 3 * 31 * 404
    assert max(worst.values()) < 1
