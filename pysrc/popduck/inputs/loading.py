"""Loads the input tables of a study."""

import hashlib
from pathlib import Path

import polars as pl

from popduck.inputs.bundle import FILES, NOTES, Inputs
from popduck.study import Study
from popduck.tables import TABLES, Table


def load_inputs(study: Study) -> Inputs:
    """Read every tidy CSV and Parquet file of the study."""
    tables, files = {}, []
    for name, table in TABLES.items():
        frames = [pl.DataFrame(schema=table.schema)]
        for path in sorted([*study.data_dir.glob(f"{name}.*"), *study.data_dir.glob(f"{name}/*")]):
            label = path.relative_to(study.path.parent).as_posix()
            frames.append(_read(path, label, table))
            files.append((name, label, hashlib.sha256(path.read_bytes()).hexdigest()))
        tables[name] = pl.concat(frames)
    return Inputs(tables, pl.DataFrame(schema=NOTES), pl.DataFrame(files, schema=FILES, orient="row"))


def _read(path: Path, label: str, table: Table) -> pl.DataFrame:
    frame = pl.read_parquet(path) if path.suffix == ".parquet" else pl.read_csv(path, infer_schema=False)
    for column in {"age", "mother_age", "cohort_age"} & set(frame.columns):
        age = pl.col(column).cast(pl.String)
        frame = frame.with_columns(
            age_from=age.str.extract(r"^(\d+)"),
            age_to=age.str.extract(r"(\d+)$"),
            by_cohort=pl.lit(column == "cohort_age"),
        )
    if "partial" in frame.columns:
        frame = frame.with_columns(pl.col("partial") == "true")
    frame = frame.with_columns(file=pl.lit(label), place=pl.format("row {}", pl.int_range(pl.len()) + 2))
    return frame.select(
        (pl.col(name) if name in frame.columns else pl.lit(False if kind == pl.Boolean else None))
        .cast(kind)
        .alias(name)
        for name, kind in table.schema.items()
    )
