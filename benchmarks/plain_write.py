"""The yardstick: DuckDB writing as many rows as a projection has, from Arrow, with text keys."""

import time
from collections.abc import Iterator
from pathlib import Path

import duckdb
import numpy as np
import pyarrow as pa

MUNICIPALITIES = 8124
"""Spain's."""

_YEARS, _AGES, _AT_ONCE = 26, 101, 200


def plain_write(territories: int, database: Path) -> float:
    """Seconds for one `create table as` of three scenarios. The batches are made beforehand."""
    territory, year, sex, age = np.indices((_AT_ONCE, _YEARS, 2, _AGES), dtype=np.int32).reshape(4, -1)
    rows = len(age)
    batch = pa.record_batch(
        {
            "projection": pa.repeat("municipal", rows),
            "scenario": pa.repeat("medium", rows),
            "territory_id": pa.array([f"{number:05}" for number in range(_AT_ONCE)]).take(territory),
            "level": pa.repeat("municipality", rows),
            "year": year + 2018,
            "sex": pa.array(["male", "female"]).take(sex),
            "age": age,
            "population": np.random.default_rng(1).lognormal(1, 2, rows),
        }
    )

    def batches() -> Iterator[pa.RecordBatch]:
        for first in range(0, 3 * territories, _AT_ONCE):
            yield batch.slice(0, min(_AT_ONCE, 3 * territories - first) * rows // _AT_ONCE)

    start = time.perf_counter()
    with duckdb.connect(database) as connection:
        connection.execute("set enable_progress_bar = false")
        connection.register("incoming", pa.RecordBatchReader.from_batches(batch.schema, batches()))
        connection.execute("create table cells as from incoming")
    seconds = time.perf_counter() - start
    database.unlink()
    return seconds
