"""Prints the figures about trajectories in the manual: `python -m benchmarks.trajectories`."""

import shutil
import tempfile
from pathlib import Path

import polars as pl

import popduck
from benchmarks import SHARED
from benchmarks.timing import command

_YEARS = "base_year = 2022\nhorizon = 2047\ntrajectories = {count}\n"
_STUDIES = {
    "malaga": f'[projections.province]\nlevel = "province"\n{_YEARS}'
    f'[projections.municipal]\nlevel = "municipality"\ncontrol = "province"\n{_YEARS}',
    "europe": f'[projections.regional]\nlevel = "region"\n{_YEARS}',
}


def _study(name: str, settings: str, scratch: Path) -> Path:
    shutil.copytree(
        SHARED / "studies" / name / "data",
        scratch / name / "data",
        copy_function=shutil.copyfile,
        dirs_exist_ok=True,
    )
    (scratch / name / "study.toml").write_text(settings)
    return scratch / name


def costs(scratch: Path) -> None:
    """Each is a whole build, in a process of its own."""
    for name, count in (("malaga", 0), ("malaga", 100), ("malaga", 1000), ("europe", 100)):
        folder = _study(name, _STUDIES[name].format(count=count), scratch)
        measured = command("build", folder, "--full")
        size = (folder / f"{name}.duckdb").stat().st_size
        print(f"{name}, {count} trajectories: {measured}, a file of {size / 1e6:.0f} MB")


def beside_the_un(scratch: Path) -> None:
    """The 80% ranges of Spain, around INE's projection from 2024. The UN's years end where
    popduck's begin.
    """
    settings = (SHARED / "studies" / "ine-2024" / "headline.toml").read_text(
        "utf-8"
    ) + "trajectories = 1000\n"
    with popduck.connect(popduck.build(_study("ine-2024", settings, scratch))) as connection:
        print(
            connection.sql(
                "select year - 1, p10 / 1e6, p50 / 1e6, p90 / 1e6 from projection_quantiles"
                " where measure = 'population' and year in (2034, 2049, 2074) order by 1"
            )
        )
    print(
        pl.read_csv(SHARED / "reference" / "un_countries" / "published_ranges.csv").filter(
            pl.nth(0) == "Spain"
        )[:, :4]
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="popduck-") as folder:
        beside_the_un(Path(folder))
        costs(Path(folder))
