"""Keeps a database's projection in its study, as an edition."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

import polars as pl

from popduck.errors import Fault, PopduckError
from popduck.inputs import editions
from popduck.inputs.saving import draft_folder, writing_to
from popduck.outputs.selection import Selection, selected

_KEYS = ("scenario", "territory_id", "year")
_ABOUT = """
    select projection, method, level, base_year, horizon, settings, versions, input_hashes,
        json_group_object(scenario, hypotheses::json)::varchar as hypotheses
    from projections
    join (select series as projection, scenario, preference from series_catalogue)
        using (projection, scenario)
    where {} group by all order by min(preference) limit 1
"""


def freeze(
    database: str | Path,
    name: str,
    study: str | Path,
    *,
    projection: str | None = None,
    scenarios: Sequence[str] = (),
) -> Path:
    """Keep a projection as the edition `name`, in the folder of `study`. Returns the file, which is new.

    By default it is the main projection, with all its scenarios.
    """
    target = _folder(Path(study)) / editions.FOLDER / f"{name}.parquet"
    if not re.fullmatch(r"\w([\w .-]{0,80}\w)?", name):
        cause = f"{name!r} cannot name an edition. Use letters, digits, spaces, dots and dashes."
        raise PopduckError(Fault("", "--as", cause))
    if any(file.name.casefold() == target.name.casefold() for file in target.parent.glob("*")):
        raise PopduckError(Fault(str(target), "", "exists, and is never overwritten. Choose another --as."))
    with selected(database, projections=projection or (), scenarios=scenarios) as selection:
        if selection.fetch("from series_catalogue where series = ?", name).height or name == "observed":
            cause = f"a series is already called {name!r}. Choose another name."
            raise PopduckError(Fault("", "--as", cause))
        found = selection.fetch(_ABOUT.format(selection.where("projection", "scenario")))
        if found.is_empty():
            raise selection.refusal("has no such projection of its own to freeze.")
        about = found.row(0, named=True) | {"frozen_on": date.today().isoformat()}
        wanted = replace(selection, series=[about["projection"]])
        with writing_to(target):
            target.parent.mkdir(exist_ok=True)
            with draft_folder(target.parent) as folder:
                editions.write(draft := folder / target.name, about, _batches(wanted))
                target.touch(exist_ok=False)  # fails if another freeze has taken the name meanwhile
                draft.replace(target)
    return target


def _folder(study: Path) -> Path:
    """The study's folder. A dbt project counts too, since its study may be in a model."""
    folder = study.parent if study.suffix == ".toml" and study.is_file() else study
    if not (folder.is_dir() and (any(folder.glob("*.toml")) or (folder / "dbt_project.yml").exists())):
        raise PopduckError(Fault(str(study), "--into", "is not a study. Give its folder or its .toml file."))
    return folder


def _batches(selection: Selection) -> Iterator[pl.DataFrame]:
    """Rates keep four significant digits. A column that an early release's database lacks is null."""
    where = selection.where("projection", "scenario")
    ranges = selection.fetch(f"select * exclude (level, population) from projection_intervals where {where}")
    runs = selection.connection.sql(f"from popduck_work.runs where {where}")
    kept = runs.select(*(name for name in runs.columns if name in (*editions.COLUMNS, "ages")))
    for batch in kept.to_arrow_reader(50_000):
        rows = pl.DataFrame(batch).join(ranges, _KEYS, "left", maintain_order="left")
        rows = rows.with_columns(
            pl.col("mortality", "fertility").list.eval(pl.element().round_sig_figs(4)),
            thousandths=pl.col("ages").list.eval((1000 * pl.element()).round().cast(pl.Int64)),
        )
        yield pl.concat([pl.DataFrame(schema=editions.COLUMNS), rows], how="diagonal_relaxed")
