"""The files in a study's `editions/`, each of which keeps one projection as it was published.

A file is Parquet, with a row for each scenario, territory, year, sex and subgroup. Its metadata says what it
is. No reader or option touches it, so it gives the same figures in every build.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from popduck.errors import Fault, PopduckError
from popduck.study import Study

FOLDER, LIST, ROWS = "editions", "editions", "edition_runs"
FORMAT = 1

_FIGURES = (
    *("population", "births", "deaths", "immigrants", "emigrants", "net_migration", "housing_migration"),
    *(
        "correction",
        "population_end",
        "median_age",
        "total_fertility",
        "mean_age_at_birth",
        "life_expectancy",
    ),
    *("life_expectancy_65", "lower_80", "upper_80", "lower_95", "upper_95"),
)
COLUMNS = pa.schema(
    [
        *(
            (name, pa.string())
            for name in ("scenario", "territory_id", "level", "sex", "subgroup", "errors_of")
        ),
        ("year", pa.int32()),
        *((name, pa.float64()) for name in _FIGURES),
        *((name, pa.bool_()) for name in ("is_conditional", "is_beyond_history")),
        ("thousandths", pa.list_(pa.int64())),  # of a person, by age
        *((name, pa.list_(pa.float32())) for name in ("mortality", "fertility")),
    ]
)
_ABOUT = pl.Schema(
    dict.fromkeys(("edition", "sha256", "projection", "method", "level"), pl.String())
    | dict.fromkeys(("base_year", "horizon"), pl.Int32())
    | dict.fromkeys(("frozen_on", "versions", "settings", "hypotheses", "input_hashes"), pl.String())
)
NONE = {
    LIST: pl.DataFrame(schema=_ABOUT),
    ROWS: pl.DataFrame(COLUMNS.empty_table()).with_columns(edition=pl.lit("")),
}
"""The tables of a study that has no edition."""


def write(file: Path, about: Mapping[str, Any], batches: Iterable[pa.RecordBatch]) -> None:
    """`about` has the columns of the table `editions`."""
    schema = COLUMNS.with_metadata({"popduck": json.dumps({"format": FORMAT, **about})})
    encodings = dict.fromkeys(_FIGURES, "BYTE_STREAM_SPLIT") | {
        "thousandths.list.element": "DELTA_BINARY_PACKED"
    }
    options = {
        "compression": "zstd",
        "compression_level": 9,
        "use_dictionary": False,
        "write_page_checksum": True,
    }
    with pq.ParquetWriter(file, schema, column_encoding=encodings, **options) as writer:
        for batch in batches:
            writer.write_batch(batch.select(COLUMNS.names).cast(schema))


def read(study: Study) -> dict[str, pl.DataFrame]:
    """The tables `LIST` and `ROWS`. An edition has its file's name."""
    listed, rows = [], [NONE[ROWS]]
    files = study.data_dir.with_name(FOLDER).glob("[!.]*") if study.has_folder else ()
    for file in sorted(file for file in files if file.suffix.lower() == ".parquet"):
        about, table = _opened(file)
        with file.open("rb") as content:
            listed.append(
                about | {"edition": file.stem, "sha256": hashlib.file_digest(content, "sha256").hexdigest()}
            )
        rows.append(pl.DataFrame(table).with_columns(edition=pl.lit(file.stem)))
    return {LIST: pl.DataFrame(listed, _ABOUT), ROWS: pl.concat(rows)}


def described(file: Path) -> dict[str, Any]:
    """What an edition's file says of itself."""
    return dict(json.loads(pq.read_schema(file).metadata[b"popduck"]))


def _opened(file: Path) -> tuple[dict[str, Any], pa.Table]:
    try:
        if (about := described(file))["format"] <= FORMAT:
            with pq.ParquetFile(file, page_checksum_verification=True) as opened:
                return about, opened.read(COLUMNS.names).cast(COLUMNS)
        cause = "was frozen by a later popduck. Install that version or a newer one."
    except (OSError, ValueError, KeyError, TypeError, pa.ArrowException):
        cause = (
            "is damaged, or was not written by `popduck freeze`. Restore it, or move it out of this folder."
        )
    raise PopduckError(Fault(f"{FOLDER}/{file.name}", "", cause))
