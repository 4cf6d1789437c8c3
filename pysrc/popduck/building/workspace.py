"""A folder beside the target, in which a build happens unseen.

Any open client blocks a DuckDB writer, but not a rename. So the target is never written to: it is replaced.
"""

import glob
import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path
from types import TracebackType
from typing import Self
from uuid import uuid4

import duckdb
from filelock import FileLock, Timeout

from popduck.building import clients
from popduck.errors import Fault, PopduckError
from popduck.inputs.saving import is_database, refuse_study_file


class Workspace:
    """Made on entry and removed on exit. Failures of the disk inside it are reported against the target."""

    def __init__(self, target: Path) -> None:
        self.label = str(target)
        self.target = target.resolve()
        self.waiting = self.target.with_name(f"{self.target.name}.waiting")
        self._prefix = f".{self.target.name[:100]}.building-"

    def __enter__(self) -> Self:
        try:
            self._check_target()
            self._made = [folder for folder in self.target.parents if not folder.exists()]
            self.target.parent.mkdir(parents=True, exist_ok=True)
            self._remove_abandoned()
            self.folder = self.target.with_name(self._prefix + uuid4().hex[:8])
            # On Windows, a file that is renamed out of a private folder stays private.
            self.folder.mkdir(0o777 if sys.platform == "win32" else 0o700)
            self._lock = FileLock(self.folder / "lock")
            self._lock.acquire()
            (self.folder / "started").touch()
        except OSError as error:
            raise self._unwritable(error) from None
        self.database = self.folder / "popduck.duckdb"
        return self

    def __exit__(self, _: object, error: BaseException | None, __: TracebackType | None) -> None:
        self._lock.release()
        shutil.rmtree(self.folder, ignore_errors=True)
        with suppress(OSError):  # a folder that holds anything stays
            for folder in self._made:
                folder.rmdir()
        if isinstance(error, OSError | duckdb.OperationalError | duckdb.FatalException):
            raise self._unwritable(error) from None

    def flush(self, database: Path) -> None:
        """Write a database of this folder through to the disk."""
        with database.open("rb+") as file:
            os.fsync(file.fileno())

    def publish(self, database: Path) -> None:
        """Put a database of this folder in the target's place, in one step.

        A log that a client left belongs to the old file, and goes first, so that the new one never meets it.
        """
        if self.target.exists():
            shutil.copymode(self.target, database)
        logs = [log for log in clients.logs_of(self.target) if log.exists()]
        moved = {}
        try:
            for log in logs:
                moved[log] = log.replace(self.folder / f"left{log.suffix}")
            database.replace(self.target)
        except PermissionError:  # as on Windows, while any client has the file open
            raise clients.BusyError from None
        finally:
            if database.exists():
                for log, aside in moved.items():
                    aside.replace(log)
        with suppress(OSError):
            self.waiting.unlink()

    def keep_waiting(self) -> None:
        """Keep the finished build beside the target, for the next build to publish."""
        self.flush(self.database)
        if self.target.exists():
            shutil.copymode(self.target, self.database)
        self.database.replace(self.waiting)

    def _check_target(self) -> None:
        if self.target.is_dir():
            raise PopduckError(Fault(self.label, "", "is a folder. Give --out a file name."))
        refuse_study_file(Path(self.label))
        if clients.is_written_here(self.target):
            return  # opening the file would release that connection's lock
        if self.target.exists() and not _may_replace(self.target):
            cause = "exists and is not a DuckDB file, so it is left alone. Choose another --out."
            raise PopduckError(Fault(self.label, "", cause))

    def _remove_abandoned(self) -> None:
        """Remove the folders of killed builds, which are those that nobody has locked.

        A folder with no file but the lock is left alone: its build may be just about to take the lock.
        """
        files = self.target.parent.glob(f"{glob.escape(self._prefix)}*/*")
        for folder in {file.parent for file in files if file.name != "lock"}:
            try:
                FileLock(folder / "lock").acquire(blocking=False).lock.release()
            except (Timeout, OSError):
                continue
            shutil.rmtree(folder, ignore_errors=True)

    def _unwritable(self, error: BaseException) -> PopduckError:
        reason = error.strerror if isinstance(error, OSError) and error.strerror else error
        return PopduckError(Fault(self.label, "", f"cannot be written, and is left as it was: {reason}"))


def _may_replace(path: Path) -> bool:
    return is_database(path) or (path.is_file() and path.stat().st_size == 0)
