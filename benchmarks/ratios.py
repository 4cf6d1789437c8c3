"""Times builds against yardsticks: `python -m benchmarks.ratios [malaga] [spain] [schools]`."""

import compileall
import os
import shutil
import sys
import tempfile
from pathlib import Path

import popduck
from benchmarks import SHARED, synthetic
from benchmarks.plain_write import MUNICIPALITIES, plain_write
from benchmarks.timing import command, run, show, show_ratio

_TRIVIAL = {
    "dbt_project.yml": "{name: trivial, profile: trivial, flags: {send_anonymous_usage_stats: false}}",
    "profiles.yml": "trivial: {target: local, outputs: {local: {type: duckdb, path: trivial.duckdb}}}",
    "models/one.sql": "select 1 as one",
}


def malaga(scratch: Path) -> None:
    """Against `dbt build` of one trivial model, and its workbook against its build."""
    (scratch / "models").mkdir()
    for name, text in _TRIVIAL.items():
        (scratch / name).write_text(text)
    study = shutil.copytree(SHARED / "studies/malaga", scratch / "malaga", copy_function=shutil.copyfile)
    settings, database = (study / "study.toml").read_text("utf-8"), scratch / "malaga.duckdb"
    whole, again, books, totals = [], [], [], set()
    for number in range(6):
        trivial = run(Path(sys.executable).with_name("dbt"), "build", folder=scratch).seconds
        database.unlink(missing_ok=True)
        (study / "study.toml").write_text(settings, "utf-8")
        whole.append((command("build", study, "--out", database), trivial))
        books.append((command("export", database, "--out", scratch / "book.xlsx"), whole[-1][0].seconds))
        changed = f"\n[hypotheses.fertility.low]\ntotal_fertility = {{ 2040 = 1.{number} }}\n"
        (study / "study.toml").write_text(settings + changed, "utf-8")
        again.append((command("build", study, "--out", database), trivial))
        with popduck.connect(database) as connection:
            totals |= {*connection.sql("select sum(population)::bigint from projected_totals").fetchall()}
    assert len(totals) == len(again), "a rebuild missed its edit"
    # The first round fills the caches.
    show_ratio("Málaga", whole[1:])
    show_ratio("Málaga again, after changing one assumption", again[1:])
    show_ratio("Málaga's workbook", books[1:])


def spain(scratch: Path) -> None:
    """Against a plain write of as many rows, and its report against its build."""
    pairs, database = [], scratch / "spain.duckdb"
    command("build", SHARED / "studies/malaga", "--out", database)  # fills the cache
    for _ in range(3):
        database.unlink()
        plain = plain_write(MUNICIPALITIES, scratch / "plain.duckdb")
        pairs.append((command("build", SHARED / "studies/spain", "--out", database), plain))
    show_ratio("All Spain", pairs)
    show_ratio(
        "Its report", [(command("report", database, "--out", scratch / "r.html"), pairs[-1][0].seconds)]
    )
    show("Its pages", f"{sum(page.stat().st_size for page in scratch.rglob('*.html')) / 1e6:.0f} MB | |")


def schools(scratch: Path) -> None:
    """A synthetic country of 2,000 towns with 5,000 schools, against the same without them."""
    plain, schooled = (synthetic.write(scratch / name, 2000) for name in ("plain", "schooled"))
    synthetic.add_schools(schooled, 5000)
    pairs, database = [], scratch / "schools.duckdb"
    command("build", plain, "--out", database)  # fills the cache
    for _ in range(3):
        costs = []
        for study in (schooled, plain):
            database.unlink()
            costs.append(command("build", study, "--out", database))
        pairs.append((costs[0], costs[1].seconds))
    show_ratio("5,000 schools", pairs)


if __name__ == "__main__":
    parts = {"malaga": malaga, "spain": spain, "schools": schools}
    # As in an installed package, even where Python is told to write no bytecode.
    compileall.compile_dir(Path(popduck.__file__).parent, quiet=1)
    print("| Work | Measured | Yardstick | Ratio |\n|---|---|---|---|")
    for part in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory(prefix="popduck-") as folder:
            os.environ["XDG_CACHE_HOME"] = folder
            parts[part](Path(folder))
