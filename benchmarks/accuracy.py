"""Prints the tables of docs/accuracy.md, from the published studies in the folder POPDUCK_SHARED."""

import shutil
import tempfile
from pathlib import Path

import polars as pl

import popduck
from benchmarks import SHARED

TESTS = {
    "spain": ("municipality", [(2008, 2018), (2013, 2018)]),
    "malaga": ("municipality", [(2012, 2022)]),
    "bavaria": ("district", [(2013, 2018), (2012, 2022)]),
}
METHODS = ("constant_share", "shares", "components", "auto")
MERGED_BACK = {"29902": "29015", "29903": "29084", "29904": "29084"}
"""Málaga's three new municipalities, and those that they left."""

_ERRORS = """
    select projection, method, projections.base_year, year, size_class, base_population,
        abs(percent_error) as error, age_structure_error as ages, 100.0 * is_within_80::int as covered
    from projection_errors join projections using (projection, scenario, level)
    where year = horizon and territory_id in (
        select territory_id from popduck_input.population group by all
        having count(distinct year) = (select count(distinct year) from popduck_input.population)
    )
"""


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


def errors(name: str, folder: Path) -> pl.DataFrame:
    """Each method's last errors in each territory with an unbroken series, given the true parents."""
    shutil.copytree(SHARED / "studies" / name / "data", folder / "data", copy_function=shutil.copyfile)
    if name == "malaga":
        merge_back(folder / "data")
    level, periods = TESTS[name]
    (folder / "study.toml").write_text(
        "".join(
            f'[projections.{method}_{base}]\nmethod = "{method}"\nlevel = "{level}"\n'
            f'base_year = {base}\nhorizon = {horizon}\ncontrol = "observed"\n'
            for base, horizon in periods
            for method in METHODS
            if (name, base, method) != ("spain", 2008, "components")  # no ages before 2012
        )
    )
    with popduck.connect(popduck.build(folder)) as connection:
        return pl.DataFrame(connection.sql(_ERRORS).pl()).with_columns(
            test=pl.format("{} {} to {}", pl.lit(name.title()), "base_year", "year")
        )


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="popduck-") as scratch:
        found = pl.concat(errors(name, Path(scratch) / name) for name in TESTS).sort("test")
    auto = found.filter(method="auto").sort("base_population")
    tables = {
        "Median error of totals": found.pivot(
            "method", index="test", values="error", aggregate_function="median"
        ),
        "Median error by sex and age": found.pivot(
            "method", index="test", values="ages", aggregate_function="median"
        ),
        "Median error by size": auto.pivot(
            "size_class", index="test", values="error", aggregate_function="median"
        ),
        "Within the 80% range, by size": auto.pivot(
            "size_class", index="test", values="covered", aggregate_function="mean"
        ),
        "Within the 80% range": auto.group_by("test").agg(pl.mean("covered"), pl.len()),
    }
    with pl.Config(
        tbl_formatting="MARKDOWN", tbl_hide_column_data_types=True, float_precision=2, tbl_width_chars=200
    ):
        for title, table in tables.items():
            print(title, table.sort("test"), sep="\n")


if __name__ == "__main__":
    main()
