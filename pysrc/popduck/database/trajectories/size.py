"""Refuses trajectories that the disk has no room for, before any work is done."""

import shutil
from pathlib import Path

import polars as pl

from popduck.errors import Fault, PopduckError

BYTES_PER_ROW = 75
"""As measured on Málaga."""


def refuse_if_too_large(tables: dict[str, pl.DataFrame], folder: Path) -> None:
    """Refuse a study whose trajectories would be too large to store.

    `tables` are those of the source `popduck_input`, and `folder` is where the database will be.
    """
    places = tables["control_areas"].group_by("projection").agg(places=pl.len())
    scenarios = tables["scenarios"].group_by("projection").agg(scenarios=pl.n_unique("scenario"))
    asked = tables["projections"].join(places, on="projection").join(scenarios, on="projection")
    years = pl.col("horizon") - pl.col("base_year") + 1
    asked = asked.with_columns(
        rows=pl.col("trajectories").cast(float) * pl.col("places") * pl.col("scenarios") * years
    )
    if rows := float(asked["rows"].sum()):
        free = shutil.disk_usage(
            next(each for each in (folder.resolve(), *folder.resolve().parents) if each.exists())
        ).free
        if rows * BYTES_PER_ROW > free:
            cause = (
                f"the trajectories would be {rows:,.0f} rows and about {rows * BYTES_PER_ROW / 1e9:,.1f} GB,"
                f" and the disk has {free / 1e9:,.1f} GB free. Ask for fewer, or for fewer scenarios."
            )
            largest = asked.sort("rows")["projection"][-1]
            raise PopduckError(
                Fault(tables["study"]["file"][0], f"projections.{largest}.trajectories", cause)
            )
