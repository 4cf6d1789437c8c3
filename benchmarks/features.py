"""Times each feature through each interface: `python -m benchmarks.features [STUDY…]`.

A study is the name of a published one, or a number of synthetic municipalities with schools and households.
"""

import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import popduck
from benchmarks import SHARED, synthetic
from benchmarks.timing import Cost, command, run, show
from popduck.inputs.shipped import PROJECT_DIR

_DBT = Path(sys.executable).with_name("dbt")
_QUERIES = {
    "A pyramid, from `pyramids`": "from pyramids where territory_id = $place and year = $year",
    "One place's `indicators`": "from indicators where territory_id = $place",
    "A ranking from `indicators`": "select territory_id from indicators where year = $year"
    " order by median_age",
    "`pyramid`": "from pyramid($place, $year)",
    "`territory_profile`": "from territory_profile($place)",
    "`age_band`, every place": "from age_band(3, last_age := 16) where year = $year",
    "`compare_totals`, every place": "from compare_totals('observed', $series)",
    "`compare_indicators`": "from compare_indicators('observed', $series) where territory_id = $place",
    "The first `what_if`": "from what_if($place, total_fertility := 1.8)",
    "A later `what_if`": "from what_if($place, extra_migrants := 100)",
}
_A_PLACE = """
    select territory_id, horizon, projection from projections join projected_totals using (projection, level)
    where year = horizon order by population limit 1 offset 10
"""


def _study(name: str, folder: Path) -> Path:
    if name.isdigit():
        synthetic.add_schools(synthetic.write(folder, int(name)), 2 * int(name))
        synthetic.add_households(folder)
        return folder
    shutil.copytree(SHARED / "studies" / name, folder, copy_function=shutil.copyfile).chmod(0o700)
    return folder


def _commands(study: Path, database: Path) -> Iterator[tuple[str, Cost]]:
    yield "`build`", command("build", study, "--out", database)
    yield "`build`, with nothing changed", command("build", study, "--out", database)
    yield "`check`", command("check", study)
    yield "`backtest`, one origin", command("backtest", study, "--origin", _origin(database))
    for name, out in {"review": "review.html", "report": "report.html", "export": "tables"}.items():
        yield f"`{name}`", command(name, database, "--out", database.with_name(out))
    yield "`freeze`", command("freeze", database, "--as", "first", "--into", study)
    yield "`build`, with that edition", command("build", study, "--out", database, "--full")


def _origin(database: Path) -> str:
    with popduck.connect(database) as connection:
        years = connection.sql("select distinct year from observed_population order by 1 desc").fetchall()
    return str(max(year for (year,) in years if year <= years[0][0] - 5))


def _through_dbt(study: Path, scratch: Path) -> Iterator[tuple[str, Cost]]:
    """With the project already parsed, as in any build but the first."""
    package = scratch / "package"
    (package / "models").mkdir(parents=True)
    shutil.copyfile(PROJECT_DIR / "examples/dbt-package/profiles.yml", package / "profiles.yml")
    (package / "dbt_project.yml").write_text(
        "{name: planning, profile: planning, flags: {send_anonymous_usage_stats: false}}"
    )
    (package / "packages.yml").write_text(f"packages: [local: '{PROJECT_DIR}']")
    run(_DBT, "deps", folder=package)
    os.environ.update(POPDUCK_STUDY=str(study), POPDUCK_DATABASE=str(scratch / "plain.duckdb"))
    for name, project in {"Plain `dbt build`": PROJECT_DIR, "`dbt build`, as a package": package}.items():
        folders = f"--target-path={scratch / project.name}/target", f"--log-path={scratch}"
        run(_DBT, "parse", *folders, folder=project)
        yield name, run(_DBT, "build", "--exclude-resource-type=unit_test", *folders, folder=project)


def _queries(database: Path) -> list[tuple[str, str]]:
    """Each is timed once, on an open connection."""
    times = []
    with popduck.connect(database) as connection:
        values = dict(zip(("place", "year", "series"), connection.sql(_A_PLACE).fetchall()[0], strict=True))
        for name, query in _QUERIES.items():
            start = time.perf_counter()
            wanted = {key: values[key] for key in values if f"${key}" in query}
            connection.sql(query, params=wanted).to_arrow_table()
            times.append((name, f"{time.perf_counter() - start:.2f} s"))
    return times


def measure(name: str) -> Iterator[tuple[str, object]]:
    """Each feature, with what it costs on one study."""
    with tempfile.TemporaryDirectory(prefix="popduck-") as folder:
        scratch = Path(folder)
        study, database = _study(name, scratch / "study"), scratch / "study.duckdb"
        yield from _through_dbt(study, scratch)
        yield from _commands(study, database)
        # Apart from this process, whose memory would count in that of every later command.
        with ProcessPoolExecutor(1, get_context("spawn")) as apart:
            yield from apart.submit(_queries, database).result()


if __name__ == "__main__":
    names, rows = sys.argv[1:] or ["200", "2000", "japan"], dict[str, list[object]]()
    with tempfile.TemporaryDirectory(prefix="popduck-") as warming:
        command("demo", "--out", Path(warming) / "demo.duckdb")  # fills the cache
    for each in names:
        for feature, cost in measure(each):
            print(each, feature, cost, file=sys.stderr)
            rows.setdefault(feature, []).append(cost)
    print("| Work |", " | ".join(names), "|\n|" + "---|" * (len(names) + 1))
    for feature, costs in rows.items():
        show(feature, " | ".join(map(str, costs)))
