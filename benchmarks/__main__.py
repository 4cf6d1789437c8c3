"""Times a first use: the command, a first build, a download and a report. It needs no published data."""

import os
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks import SHARED
from benchmarks.timing import command, show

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
                tab.wait_for_selector(".main-svg", state="attached")
                moments.append(tab.evaluate("[window.textAt, performance.now()]"))
                tab.close()
        text, charts = (statistics.median(times) / 1000 for times in zip(*moments, strict=True))
        show("Opening it in Chromium", f"text in {text:.1f} s, charts in {charts:.1f} s")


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


if __name__ == "__main__":
    main()
