"""What a build starts from: a study's files, a dict with data frames, or the study stored in a database."""

import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb

from popduck.building import clients
from popduck.database import assumptions, stored_study, warehouse
from popduck.database.connection import SETTINGS
from popduck.database.preparing import read_study
from popduck.errors import Fault, PopduckError, refuse
from popduck.inputs.bundle import Inputs
from popduck.inputs.frames import as_given
from popduck.inputs.inserted import with_inserted, without_inserted
from popduck.inputs.saving import is_database
from popduck.study import Study
from popduck.study.loading import study_file, study_of

Origin = str | Path | Mapping[str, Any]


def default_database(origin: Origin) -> Path | None:
    """Where a build goes if no `out` is given. A dict has no such place, and a database is rebuilt in place.

    A study file's database lies beside it. It is named after the file, or after the folder for `study.toml`.
    """
    if isinstance(origin, Mapping):
        return None
    if is_stored(origin):
        return warehouse.file_of(origin)
    file = study_file(origin)
    name = file.resolve().parent.name if file.stem == "study" else file.stem
    return file.with_name(f"{name or 'study'}.duckdb")


def read(
    origin: Origin, target: Path | None, frames: Mapping[str, Any] | None = None
) -> tuple[Study, Inputs]:
    """The study and its data, with the rows that analysts have inserted in the `target` database."""
    if isinstance(origin, Mapping):
        study = study_of(origin)
        lacking = {"territories", "population"} - {*(frames or ()), *study.queries}
        refuse(
            Fault("tables", "", f"has no {name!r}, which the study needs.")
            for name in sorted(lacking)
            if study.needs_population
        )
        study, inputs = read_study(study, as_given(frames or {}))
    elif is_stored(origin):
        if frames:
            cause = "holds its own data, and takes no `tables`. Insert rows in popduck_assumptions."
            raise PopduckError(Fault(str(origin), "", cause))
        study, inputs = _stored(origin, target)
    else:
        study, inputs = read_study(origin, as_given(frames or {}))
    # A target that this process is writing to cannot be published over either.
    if target is None or clients.is_written_here(target) or not is_database(target):
        return study, inputs
    with _opened(target) as connection:
        connection.execute("use popduck")
        return study, with_inserted(study, inputs, assumptions.read(connection))


def is_stored(origin: str | Path) -> bool:
    """Whether it is a database."""
    file = warehouse.file_of(origin)
    return file.is_file() and (clients.is_written_here(file) or is_database(file))


def _stored(address: str | Path, target: Path | None) -> tuple[Study, Inputs]:
    """The study that a database holds. Its inserted rows are added only if `target` is another file."""
    file = warehouse.file_of(address)
    if clients.is_written_here(file):
        cause = "is open for writing in this program. Close that connection, and build again."
        raise PopduckError(Fault(str(file), "", cause))
    with _opened(address) as connection:
        try:
            study, inputs = stored_study.read(connection)
        except duckdb.CatalogException:
            cause = "does not hold its whole study. Build it again from the study's folder."
            raise warehouse.refusal(connection, address, cause) from None
        inputs = without_inserted(inputs)
        if target is None or target.resolve() != file.resolve():
            return study, with_inserted(study, inputs, assumptions.read(connection), file.name)
        if connection.sql("select current_database() != 'popduck'").fetchall()[0][0]:
            cause = "was built by dbt, with popduck as a package. Run `dbt build`, or give another --out."
            raise PopduckError(Fault(str(file), "", cause))
    return study, inputs


@contextmanager
def _opened(address: str | Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """The database, or a copy of it if a writer has it locked."""
    with (
        tempfile.TemporaryDirectory(prefix="popduck-") as scratch,
        duckdb.connect(config=SETTINGS) as connection,
    ):
        file = warehouse.file_of(address)
        try:
            with clients.keeping_writers_out(file):
                readable = file
        except clients.BusyError:
            readable = clients.snapshot(file, Path(scratch) / "copy.duckdb")
        warehouse.use(connection, str(Path(address)).replace(str(file), str(readable), 1))
        yield connection
