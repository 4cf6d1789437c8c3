"""Times a dashboard's queries: `python -m benchmarks.dashboard [malaga] [spain]`."""

import sys
import tempfile
import timeit
from pathlib import Path

import duckdb

from benchmarks import SHARED
from benchmarks.timing import command, run, show

QUERIES = {
    "people by year": "select reference_date, sum(population) from {} where is_headline group by 1",
    "a list of parents": "select distinct parent_name from {}",
    "a list of age groups": "select distinct age_group from {}",
    "a pyramid": "select age_group, sex, sum(population) from {} where series_key = 'municipal/medium'"
    " and territory_id = '29067' and year = 2040 group by 1, 2",
}
_CLIENT = "import duckdb, sys; duckdb.connect(sys.argv[1], read_only=True).sql(sys.argv[2]).fetchall()"


def malaga(database: Path) -> None:
    """Against a plain table of the same rows, on an open connection."""
    command("build", SHARED / "studies/malaga", "--out", database)
    with duckdb.connect(database) as connection:
        connection.execute("create table plain as from population_facts; checkpoint")

        def seconds(query: str) -> float:
            return min(timeit.repeat(lambda: connection.execute(query).fetchall(), number=1, repeat=15))

        for what, query in QUERIES.items():
            view, plain = (seconds(query.format(table)) for table in ("population_facts", "plain"))
            show(f"Málaga, {what}", f"{1000 * view:.0f} ms | {view / plain:.1f} times a plain table")


def spain(database: Path) -> None:
    """Against its build. Each query is a new process, which also starts Python and opens the file."""
    build = command("build", SHARED / "studies/spain", "--out", database)
    for what, query in QUERIES.items():
        cost = run(sys.executable, "-c", _CLIENT, database, query.format("population_facts"))
        show(f"Spain, {what}", f"{cost} | {cost.seconds / build.seconds:.3f} of its build")


if __name__ == "__main__":
    parts = {"malaga": malaga, "spain": spain}
    print("| Query | Measured | Ratio |\n|---|---|---|")
    for part in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory(prefix="popduck-") as folder:
            parts[part](Path(folder) / "study.duckdb")
