"""The manual's yearly round, on two of Finland's base years."""

import polars as pl
import pytest
from pytest import approx

import commands
import popduck
from shared_data import shared
from studies import copy_study, one, rows

pytestmark = pytest.mark.slow


def test_finland_from_2024_and_then_from_2025(tmp_path):
    source = shared("studies/finland")

    def as_known_in(year):
        copy_study(
            source, tmp_path, f'[projections.regions]\nlevel = "place"\nbase_year = {year}\nhorizon = 2045\n'
        )
        (tmp_path / "data/published_population.parquet").unlink()
        for file in tmp_path.glob("data/*.parquet"):
            pl.read_parquet(file).filter(pl.col("year") < year + (file.stem == "population")).write_parquet(
                file
            )

    def run(*arguments):
        return commands.run("popduck", *arguments, cwd=tmp_path).stdout

    totals = "select sum(population) from indicators where series = ? and level = 'place' and year = ?"
    as_known_in(2024)
    assert "Review: " in run("build", ".", "--out=study.duckdb")
    run("review", "study.duckdb")
    run("freeze", "study.duckdb", "--as=edition_2024", "--into=.")
    with popduck.connect(tmp_path / "study.duckdb") as first:
        published = {year: one(first, totals, "regions", year) for year in (2025, 2045)}

    as_known_in(2025)
    with (tmp_path / "study.toml").open("a") as file:
        file.write("[hypotheses.fertility.medium]\ntotal_fertility = { 2030 = 1.7 }\n")
    assert "Since edition_2024, 2045 has moved by" in run("build", ".", "--out=study.duckdb")
    with popduck.connect(tmp_path / "study.duckdb") as second:
        assert one(second, totals, "edition_2024", 2045) == approx(published[2045], rel=1e-12)
        sums = """select sum(columns('after|base|fertility|other')) from revisions
            where level = 'place' and year = ?"""
        missed = one(second, totals, "observed", 2025) - published[2025]
        assert one(second, sums, 2025)[1] == approx(missed, abs=1)
        assert one(second, "select -sum(error) from projection_errors where level = 'place'") == approx(
            missed
        )
        after, _, fertility, other = one(second, sums, 2045)
        compared = """select sum(difference) from compare_totals('edition_2024', 'regions')
            where level = 'place' and year = 2045"""
        assert one(second, compared) == approx(after - published[2045])
        assert fertility > 100_000 and abs(other) < 0.001 * fertility
        assert rows(second, "select edition, base_year from editions") == [("edition_2024", 2024)]
