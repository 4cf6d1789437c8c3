"""Builds back-tests of the published studies in the folder POPDUCK_SHARED."""

import shutil
from collections.abc import Iterable
from pathlib import Path

import polars as pl

from benchmarks import SHARED
from popduck.building.trials import build_only
from popduck.database.preparing import study_tables
from popduck.inputs.loading import load_inputs
from popduck.study import load_study

STUDIES = {
    "Málaga": ("malaga", "municipality"),
    "Bavaria": ("bavaria", "district"),
    "Sweden": ("sweden", "county"),
    "Spain's provinces": ("spain", "province"),
    "Spain's municipalities": ("spain", "municipality"),
    "Australia": ("australia", "sa2"),
    "England": ("england", "district"),
    "Europe": ("europe", "region"),
    "Japan": ("japan", "place"),
    "Mexico": ("mexico", "place"),
    "Colorado": ("colorado", "place"),
    "Countries": ("countries", "place"),
    "Finland": ("finland", "place"),
    "Brazil": ("brazil-censuses", "mesoregion"),
}
MERGED_BACK = {"29902": "29015", "29903": "29084", "29904": "29084"}
"""Málaga's three new municipalities, and those that they left."""

VARIANTS = {"trajectories": "trajectories = 200", "housing_led": "housing_led = true"}
"""What a trial can name as its method to get `components` with one more key."""

Trial = tuple[str, int, int, bool]
"""A method, its base year and horizon, and whether it is given the true figures of the areas above."""


def merge_back(data: Path) -> None:
    """Put the tables in the folder `data` on Málaga's boundaries of 2003."""
    (data / "territory_changes.csv").unlink()
    for file in data.iterdir():
        table = pl.read_csv(file, infer_schema=False)
        if file.stem == "population":
            table = table.group_by(pl.col("territory_id").replace(MERGED_BACK), "year", "sex", "age").agg(
                pl.col("population").cast(int).sum()
            )
        table.filter(~pl.col("territory_id").is_in(list(MERGED_BACK))).write_csv(file)


def _settings(method: str) -> str:
    return VARIANTS.get(method, f'method = "{method}"')


def build(name: str, trials: Iterable[Trial], scratch: Path) -> Path:
    """The database of one of `STUDIES`, in a folder of `scratch`. One that is there already is used
    as it is.
    """
    (source, level), folder = STUDIES[name], scratch / name.replace("'", "")
    if (database := folder / "built.duckdb").exists():
        return database
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(SHARED / "studies" / source / "data", folder / "data", copy_function=shutil.copyfile)
    if source == "malaga":
        merge_back(folder / "data")
    (folder / "study.toml").write_text(
        "".join(
            f'[projections.{method}_{base}{"_given" * given}]\n{_settings(method)}\nlevel = "{level}"\n'
            f"base_year = {base}\nhorizon = {horizon}\n" + 'control = "observed"\n' * given
            for method, base, horizon, given in trials
        )
    )
    wanted = [
        "projection_errors",
        "projection_age_intervals",
        "projections",
        "age_structures",
        "observed_figures",
    ]
    study = load_study(folder)
    build_only(wanted, study_tables(study, load_inputs(study)), folder / "new.duckdb", lambda _: None)
    return (folder / "new.duckdb").rename(database)
