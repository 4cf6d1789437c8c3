"""Starts a study: a commented study file, a data folder, and territories made from downloads."""

import json
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import replace
from os.path import lexists
from pathlib import Path

import polars as pl

from popduck.errors import Fault, PopduckError, refuse, suggest
from popduck.inputs.countries import check_country
from popduck.inputs.loading import read_table
from popduck.inputs.readers import spain
from popduck.inputs.readers.days import one_count_a_year
from popduck.inputs.readers.files import with_each_sheet
from popduck.inputs.readers.findings import Findings
from popduck.inputs.readers.labels.territories import Named
from popduck.inputs.readers.output import as_csv, as_written
from popduck.inputs.readers.reading import Gazetteer, Reading
from popduck.inputs.readers.sheet import Sheet
from popduck.inputs.readers.tree import named_places, tree_of
from popduck.inputs.saving import writing_to
from popduck.inputs.sources import Source
from popduck.inputs.tables import TABLES
from popduck.study.files import FileOptions

_YEARS_AHEAD = 25
_STUDY = """\
name = {name}
{country}  # its ISO code or English name: gives missing rates, and long-run levels
{settings}
# Put each table at data/TABLE.csv (or .xlsx, .px, .json...), or any number of files in data/TABLE/.
# Only territories and population are required. Births, deaths, mortality and fertility improve the result.
# `popduck read FILE --as TABLE` shows how a file is understood, and `popduck check` tries the whole study.

{projections}
# What a file does not say about itself:
# [files."deaths/50376.csv"]
# year = 2023

# A scenario of your own; add its name to `scenarios` above:
# [scenarios.recovery]
# fertility = "rising"
# [hypotheses.fertility.rising]
# total_fertility = {{ "+15" = 1.6 }}
"""
_BACKTEST = """
# To have the report say how the method did in each territory's own past, remove the # from these lines:
# [projections.from_{origin}]
# method = "{method}"
# level = {level}
# base_year = {origin}
# horizon = {base_year}
"""
_NARROWED = '\n[files."population/*"]\nskip_unknown = true  # the files cover more than this study\n'
_PROJECTION = """\
[projections.{level_key}]
method = "{method}"  # components, auto or shares
level = {level}
base_year = {base_year}  # the first 1 January
horizon = {horizon}  # the last
scenarios = {scenarios}
"""


def init(
    folder: str | Path,
    territories: str | Path | None = None,
    population: Sequence[str | Path] = (),
    within: Sequence[str] = (),
    country: str | None = None,
) -> list[Path]:
    """Start a study in `folder`, and return the files written. Nothing that is there is overwritten.

    The table `territories` is made from a list of them, from the codes in the `population` files, or from
    both. `within` keeps only these territories and what is in them. The population files are copied in.
    """
    root, options = Path(folder), FileOptions(skip_unknown=True, country=country)
    check_country(country)
    sources = [Source(Path(path), str(path), options) for path in population]
    listed = (
        [Source(Path(territories), str(territories), FileOptions(country=country))] if territories else []
    )
    tree = territories_of(listed, sources, within)
    # Files that need options are left to `popduck check`.
    counts = read_table(sources, Reading(TABLES["population"], Findings(), known=Gazetteer(tree)))
    texts = study_files(root, tree, counts, _NARROWED if within and sources else "", country=country)
    copies = {root / "data" / "population" / Path(path).name: Path(path) for path in population}
    if len(copies) < len(sources):
        raise PopduckError(Fault("", "", "two population files have the same name. Rename one."))
    copies = {new: old for new, old in copies.items() if new.resolve() != old.resolve()}
    refuse_existing([*texts, *copies])
    write_files(root, {**texts, **copies})
    return [*texts, *copies]


def study_files(
    root: Path,
    tree: pl.DataFrame,
    population: pl.DataFrame,
    options: str,
    settings: str = "",
    country: str | None = None,
) -> dict[Path, str]:
    """The text of the study file, with `settings` at its top and `options` below, and of `territories`."""
    counts = one_count_a_year(population).filter(pl.col("reference_date").is_null())
    text = _STUDY.format(
        name=json.dumps(root.resolve().name, ensure_ascii=False),
        country=f"country = {json.dumps(country)}" if country else '# country = "ES"',
        settings=settings,
        projections=_projections(tree, counts.join(tree["territory_id", "level"], "territory_id")) + options,
    )
    texts = {root / "study.toml": text}
    if tree.height:
        texts[root / "data" / "territories.csv"] = as_csv(as_written(tree, TABLES["territories"]))
    return texts


def refuse_existing(paths: Sequence[Path]) -> None:
    """Refuse to overwrite any of these."""
    refuse(Fault(str(path), "", "exists already, and is left as it is.") for path in paths if lexists(path))


def write_files(root: Path, contents: Mapping[Path, str | Path]) -> None:
    """Make the study's folders, and each file from a text or as a copy of another."""
    with writing_to(root):
        (root / "data").mkdir(parents=True, exist_ok=True)
        for path, content in contents.items():
            path.parent.mkdir(exist_ok=True)
            if isinstance(content, str):
                path.write_text(content, encoding="utf-8")
            else:
                shutil.copyfile(content, path)


def territories_of(listed: list[Source], sources: list[Source], within: Sequence[str]) -> pl.DataFrame:
    """The tree from a list of territories, from the codes in population files, or from both."""
    findings = Findings()
    counted: list[Named] = []
    are_spanish: list[bool] = []

    def add(sheet: Sheet, reading: Reading) -> None:
        counted.extend(named_places(sheet, reading))
        are_spanish.append(reading.is_spanish)

    for content, label, options in sources:
        with_each_sheet(content, Reading(TABLES["population"], replace(findings, file=label), options), add)
    tree = tree_of(counted, "", any(are_spanish))
    if listed:
        tree = read_table(listed, Reading(TABLES["territories"], findings))
        if spain.is_in_study(known := Gazetteer(tree)) and {*known.parent.values()} <= {
            None,
            *spain.regions(),
        }:
            # Of a list of all Spain, the municipalities that the population has; the list gives their names.
            own = tree_of(
                (one._replace(name=known.name.get(one.code, one.name)) for one in counted), "", True
            )
            tree = own if "municipality" in own["level"] else tree
    refuse(findings.problems)
    return _narrowed(tree, within) if within else tree.sort("territory_id")


def _narrowed(tree: pl.DataFrame, within: Sequence[str]) -> pl.DataFrame:
    parent = dict(tree.select("territory_id", "parent_id").rows())
    refuse(
        Fault("", "--within", f"no territory has the id {key!r}. {suggest(key, parent)}")
        for key in within
        if key not in parent
    )

    def upward(key: str | None) -> list[str]:
        return [] if key is None else [key, *upward(parent[key])]

    kept = {key for key in parent if set(upward(key)) & set(within)}.union(*map(upward, within))
    cut = {up for key in parent if key not in kept for up in upward(key)}
    narrowed = tree.filter(pl.col("territory_id").is_in(kept)).sort("territory_id")
    return narrowed.with_columns(pl.col("partial") | pl.col("territory_id").is_in(cut))


def _projections(tree: pl.DataFrame, counts: pl.DataFrame) -> str:
    levels = (counts.unique("territory_id") if counts.height else tree)["level"].mode().sort()
    above = set(tree.filter(pl.col("territory_id").is_in(tree["parent_id"].implode()))["level"])
    level = min(levels, key=above.__contains__, default="municipality")
    own = counts.filter(level=level)
    base_year = own.select(pl.max("year")).item() or 2025
    has_ages = own.is_empty() or own.filter(year=base_year)["age_from"].count() > 0
    method = "components" if has_ages else "auto"

    def section(level: str) -> str:
        return _PROJECTION.format(
            level_key=level if level.isascii() and level.isidentifier() else "main",
            method=method,
            level=json.dumps(level),
            base_year=base_year,
            horizon=base_year + _YEARS_AHEAD,
            scenarios='["low", "medium", "high"]' if has_ages else '["medium"]',
        )

    projections = section(level)
    partial = tree.filter(level="province")["partial"]
    if has_ages and level == "municipality" and len(partial) and not partial.any():
        projections = f'{section("province")}\n{projections}control = "province"  # they add up to it\n'
    years = own.filter(pl.col("age_from").is_not_null() | (not has_ages))["year"].unique().sort()
    if origins := [year for year in years[2:] if year < base_year]:
        origin = min(origins, key=lambda year: abs(base_year - 10 - year))
        projections += _BACKTEST.format(
            origin=origin, method=method, level=json.dumps(level), base_year=base_year
        )
    return projections
