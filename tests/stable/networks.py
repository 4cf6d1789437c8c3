"""Networks built without dbt, from the fictional example or from tables made here."""

from pathlib import Path
from shutil import copytree

import polars as pl

from popduck.database.network import Network, Sources, life_tables, populations
from studies import prepare

PARISH = Path(__file__).resolve().parents[2] / "examples/parish"


def study(folder, settings="", fictional=True, **tables):
    """Write a study with this `[stable_populations]` and these tables."""
    if fictional:
        copytree(PARISH / "data", folder / "data")
    (folder / "data").mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        table.write_csv(folder / "data" / f"{name}.csv")
    (folder / "study.toml").write_text(f"[stable_populations]\n{settings}\n", encoding="utf-8")
    return folder


def network(folder):
    """The life tables and the kept populations of a study that has no Brass family."""
    tables = prepare(folder)
    settings = Network.stored(tables["study"])
    sources = Sources(tables["model_life_tables"], tables["ledermann_coefficients"], pl.DataFrame())
    levels = life_tables(settings, sources)
    return levels, populations(settings, levels, tables["fertility_distributions"]).filter("is_within_limits")
