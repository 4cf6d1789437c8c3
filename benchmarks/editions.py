"""What review and revisions add to a build with one edition: `python -m benchmarks.editions`."""

import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

import popduck
from benchmarks import SHARED
from benchmarks.timing import command, run, show
from popduck.inputs.shipped import PROJECT_DIR

_MODELS = ("review_history", "review_findings", "revised_totals")
"""The others are views, which cost a build nothing."""


def measure(name: str, scratch: Path) -> None:
    """Their models are timed by dbt, one at a time. In a build, others run beside them."""
    study = shutil.copytree(SHARED / "studies" / name, scratch / name, copy_function=shutil.copyfile)
    study.chmod(0o700)
    database = popduck.build(study)
    edition = popduck.freeze(database, "first", study)
    with (study / "study.toml").open("a") as file:
        file.write("\n[hypotheses.fertility.medium]\ntotal_fertility = { 2030 = 1.6 }\n")
    database.unlink()
    whole = command("build", study)
    os.environ.update(POPDUCK_STUDY=str(study), POPDUCK_DATABASE=str(scratch / "plain.duckdb"))
    folders = f"--target-path={scratch}", f"--log-path={scratch}"
    dbt = Path(sys.executable).with_name("dbt")
    run(
        dbt,
        "run",
        "--threads=1",
        "--select",
        *(f"+{model}" for model in _MODELS),
        *folders,
        folder=PROJECT_DIR,
    )
    results = json.loads((scratch / "run_results.json").read_text())["results"]
    own = sum(each["execution_time"] for each in results if each["unique_id"].endswith(_MODELS))
    show(
        name,
        f"{edition.stat().st_size / 1e6:.0f} MB | {whole} | {own:.2f} s | {own / (whole.seconds - own):.2f}",
    )


if __name__ == "__main__":
    print("| Study | Edition | Build | Review and revisions | They add |\n|---|---|---|---|---|")
    for part in sys.argv[1:] or ("malaga", "spain"):
        with tempfile.TemporaryDirectory(prefix="popduck-") as folder:
            measure(part, Path(folder))
