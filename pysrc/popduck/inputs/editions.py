"""The files in a study's `editions/`, each of which keeps one projection as it was published.

A file is Parquet, with a row for each scenario, territory, year, sex and subgroup. Its metadata says what it
is. No reader or option touches it, so it gives the same figures in every build.
"""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from popduck.errors import Fault, PopduckError
from popduck.inputs.fetched import digest
from popduck.study import Study

FOLDER, LIST, ROWS = "editions", "editions", "edition_runs"
FORMAT = 1

_FIGURES = (
    *("population", "births", "deaths", "immigrants", "emigrants", "net_migration", "housing_migration"),
    *("correction", "population_end", "median_age", "total_fertility", "mean_age_at_birth"),
    *("life_expectancy", "life_expectancy_65", "lower_80", "upper_80", "lower_95", "upper_95"),
)
COLUMNS = pl.Schema(
    dict.fromkeys(("scenario", "territory_id", "level", "sex", "subgroup", "errors_of"), pl.String())
    | {"year": pl.Int32()}
    | dict.fromkeys(_FIGURES, pl.Float64())
    | dict.fromkeys(("is_conditional", "is_beyond_history"), pl.Boolean())
    | {"thousandths": pl.List(pl.Int64)}  # of a person, by age
    | dict.fromkeys(("mortality", "fertility"), pl.List(pl.Float32))
)
_ABOUT = pl.Schema(
    dict.fromkeys(("edition", "sha256", "projection", "method", "level"), pl.String())
    | dict.fromkeys(("base_year", "horizon"), pl.Int32())
    | dict.fromkeys(("frozen_on", "versions", "settings", "hypotheses", "input_hashes"), pl.String())
)
NONE = {LIST: pl.DataFrame(schema=_ABOUT), ROWS: pl.DataFrame(schema=COLUMNS | {"edition": pl.String()})}
"""The tables of a study that has no edition."""


def write(file: Path, about: Mapping[str, Any], batches: Iterable[pl.DataFrame]) -> None:
    """`about` has the columns of the table `editions`."""
    schema = pl.DataFrame(schema=COLUMNS).to_arrow().schema
    schema = schema.with_metadata({"popduck": json.dumps({"format": FORMAT, **about})})
    encodings = dict.fromkeys(_FIGURES, "BYTE_STREAM_SPLIT")
    encodings["thousandths.list.element"] = "DELTA_BINARY_PACKED"
    packing = {"compression": "zstd", "compression_level": 9, "use_dictionary": False}
    with pq.ParquetWriter(
        file, schema, column_encoding=encodings, write_page_checksum=True, **packing
    ) as writer:
        for batch in batches:
            writer.write_table(batch.select(COLUMNS.names()).to_arrow().cast(schema))


def read(study: Study) -> dict[str, pl.DataFrame]:
    """The tables `LIST` and `ROWS`. An edition has its file's name."""
    listed, rows = [], [NONE[ROWS]]
    files = study.data_dir.with_name(FOLDER).glob("[!.]*") if study.has_folder else ()
    for file in sorted(file for file in files if file.suffix.lower() == ".parquet"):
        about, table = _opened(file)
        listed.append(about | {"edition": file.stem, "sha256": digest(file)})
        rows.append(table.with_columns(edition=pl.lit(file.stem)))
    return {LIST: pl.DataFrame(listed, _ABOUT), ROWS: pl.concat(rows)}


def described(file: Path) -> dict[str, Any]:
    """What an edition's file says of itself."""
    return dict(json.loads(pq.read_schema(file).metadata[b"popduck"]))


def _opened(file: Path) -> tuple[dict[str, Any], pl.DataFrame]:
    try:
        if (about := described(file))["format"] <= FORMAT:
            with pq.ParquetFile(file, page_checksum_verification=True) as opened:
                return about, pl.DataFrame(opened.read(COLUMNS.names())).cast(COLUMNS)
        cause = "was frozen by a later popduck. Install that version or a newer one."
    except (OSError, ValueError, KeyError, TypeError, pa.ArrowException, pl.exceptions.PolarsError):
        cause = (
            "is damaged, or was not written by `popduck freeze`. Restore it, or move it out of this folder."
        )
    raise PopduckError(Fault(f"{FOLDER}/{file.name}", "", cause))
