"""Tells whether a client is writing to a database, or has written to it.

DuckDB finds a file's write-ahead log by name. A writer left open on a replaced file would write a log that
the new file then replays, by row number.
"""

import errno
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

if sys.platform != "win32":
    import fcntl

Stamp = list[tuple[int, ...]]


class BusyError(Exception):
    """A client has the database open for writing."""


def logs_of(database: Path) -> list[Path]:
    """The write-ahead logs that DuckDB may keep, with changes that are not yet in the file."""
    return [database.with_name(database.name + end) for end in (".wal", ".wal.checkpoint", ".wal.recovery")]


def snapshot(database: Path, copy: Path) -> Path:
    """Copy a database with its logs."""
    for log, other in zip(logs_of(database), logs_of(copy), strict=True):
        other.unlink(missing_ok=True)
        with suppress(FileNotFoundError):
            shutil.copyfile(log, other)
    return Path(shutil.copyfile(database, copy))


def stamp(database: Path) -> Stamp:
    """Changes whenever the database is written to or replaced."""
    return [(stat.st_ino, stat.st_size, stat.st_mtime_ns) for stat in _stats(database)]


def is_written_here(database: Path) -> bool:
    """Whether this process has the database open for writing.

    A process does not see its own locks, and gives them up when it closes the file by any handle. So this
    looks through the open handles, and must be asked before the file is opened.
    """
    if sys.platform == "win32":
        return False
    files = _stats(database)
    for handle in Path("/dev/fd").glob("*"):
        with suppress(OSError):
            number = int(handle.name)
            is_writable = fcntl.fcntl(number, fcntl.F_GETFL) & os.O_ACCMODE != os.O_RDONLY
            if is_writable and any(os.path.samestat(os.fstat(number), file) for file in files):
                return True
    return False


@contextmanager
def keeping_writers_out(database: Path) -> Iterator[None]:
    """Hold a reader's lock, as DuckDB does. Raises BusyError if a writer is there first.

    The logs are locked too, since a writer may still have one whose database was deleted.
    """
    if is_written_here(database):
        raise BusyError
    with ExitStack() as files:
        if sys.platform != "win32":  # where a file that is open cannot be replaced anyway
            for path in (database, *logs_of(database)):
                with suppress(FileNotFoundError):
                    file = files.enter_context(path.open("rb"))
                    try:
                        fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
                    except OSError as error:
                        if error.errno in (errno.EACCES, errno.EAGAIN):  # the rest mean a disk with no locks
                            raise BusyError from None
        yield


def _stats(database: Path) -> list[os.stat_result]:
    found = []
    for path in (database, *logs_of(database)):
        with suppress(FileNotFoundError):
            found.append(path.stat())
    return found
