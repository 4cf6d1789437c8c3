"""Prints the sizes and times in docs/performance.md. It uses published data if that is at hand."""

import os
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import sync_playwright

import popduck
from benchmarks import SHARED, synthetic
from benchmarks.plain_write import MUNICIPALITIES
from benchmarks.timing import command, show

QUERIES = {
    "One pyramid, from `pyramids`": "from pyramids where territory_id = '{place}' and year = 2040"
    " and series = 'municipal' and scenario = 'medium'",
    "One pyramid, from `projected_population`": "select sex, age, population from projected_population"
    " where territory_id = '{place}' and year = 2040 and projection = 'municipal' and scenario = 'medium'",
    "One municipality's indicators": "from indicators where territory_id = '{place}'",
    "A ranking of all municipalities": "select territory_id, ageing_index_0_14 from "
    "indicators where year = 2040"
    " and series = 'municipal' and scenario = 'medium' and level = 'municipality' order by 2 desc",
    "A what-if": "from what_if('{place}', total_fertility := 1.8)",
}


_WATCH_TEXT = """new MutationObserver(() => {
    if (document.getElementById("lead")?.textContent) window.textAt ??= performance.now();
}).observe(document, { childList: true, subtree: true });"""


def median_time(work: Callable[[], object], times: int = 9) -> float:
    """In milliseconds."""
    taken = []
    for _ in range(times):
        start = time.perf_counter()
        work()
        taken.append(1000 * (time.perf_counter() - start))
    return statistics.median(taken)


def report(database: Path) -> None:
    page = database.with_suffix(".html")
    show(
        "Writing its report",
        f"{command('report', database, '--out', page).seconds:.1f} s, {page.stat().st_size / 1e6:.0f} MB",
    )
    if chromium := shutil.which("chromium"):
        with sync_playwright() as playwright:
            browser, moments = playwright.chromium.launch(executable_path=chromium), []
            for _ in range(5):
                tab = browser.new_page()
                tab.add_init_script(_WATCH_TEXT)
                tab.goto(page.as_uri())
                moments.append(tab.evaluate("[window.textAt, performance.now()]"))
                tab.close()
        text, charts = (statistics.median(times) / 1000 for times in zip(*moments, strict=True))
        show("Opening it in Chromium", f"text in {text:.1f} s, charts in {charts:.1f} s")


def large_build(scratch: Path) -> None:
    study, database = scratch / "large", scratch / "large.duckdb"
    if (SHARED / "studies/spain").is_dir():
        name = "Spain"
        shutil.copytree(SHARED / "studies/spain", study, copy_function=shutil.copyfile)
    else:
        name = "A synthetic Spain"
        synthetic.write(study, MUNICIPALITIES)
    show(f"{name}, whole build", command("build", study, "--out", database))
    show("Its file", f"{database.stat().st_size / 1e9:.1f} GB")

    with popduck.connect(database) as connection:
        listed = "select territory_id from territories where level = 'municipality' order by 1 offset 4000"
        place = connection.execute(listed).fetchall()[0][0]
        for what, query in QUERIES.items():
            sql = query.format(place=place)
            show(what, f"{median_time(lambda: connection.sql(sql).to_arrow_table()):.0f} ms")  # noqa: B023

    with (study / "study.toml").open("a") as file:
        file.write('\n[projections.extra]\nlevel = "province"\nbase_year = 2018\nhorizon = 2030\n')
    show("Rebuild after adding a projection", command("build", study, "--out", database))
    database.unlink()


def scaling(scratch: Path) -> None:
    costs = []
    for count in (MUNICIPALITIES // 10, MUNICIPALITIES):
        study = synthetic.write(scratch / str(count), count)
        costs.append(command("build", study))
        show(f"{count:,} synthetic municipalities", costs[-1])
        shutil.rmtree(study)
    show("Ten times the territories", f"{costs[1].seconds / costs[0].seconds:.1f} times the time")


def main() -> None:
    print("| What | Measured |\n|---|---|")
    show("`popduck --help`", f"{median_time(lambda: command('--help'), 5):.0f} ms")
    with tempfile.TemporaryDirectory(prefix="popduck-") as folder:
        scratch = Path(folder)
        os.environ["XDG_CACHE_HOME"] = folder
        small = SHARED / "studies/malaga"
        arguments = ("build", small) if small.is_dir() else ("demo",)
        for state in ("the first time", "later"):
            cost = command(*arguments, "--out", scratch / f"{state}.duckdb")
            show(f"{'Málaga' if small.is_dir() else 'The demo'}, {state}", cost)
        report(scratch / "later.duckdb")
        if (download := SHARED / "exports/00000001_2015.px").exists():
            show("Reading INE's PC-Axis file of all Spain", command("read", download, "--as", "population"))
        large_build(scratch)
        scaling(scratch)


if __name__ == "__main__":
    main()
