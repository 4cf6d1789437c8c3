"""Runs the engine on a Dask cluster. Workers are sent arrays, so they need popduck but no study."""

import pickle
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from popduck.engine.executors import Answer, Executor, Item, on_threads
from popduck.errors import Fault, PopduckError

_CONNECTING, _WITHOUT_WORKERS = 10, 60
"""The seconds to wait for a scheduler, and for it to have a worker."""

_version: Callable[[], str] = lambda: str(import_module("popduck.version").VERSION)  # noqa: E731
"""A lambda is sent whole, so that a worker with any version of popduck, or none, can run it."""


@contextmanager
def executor(scheduler: str | None) -> Iterator[Executor]:
    """The cluster of the `scheduler` at that address, or threads if there is none."""
    if not scheduler:
        yield on_threads
        return
    try:
        from distributed import Client
    except ImportError:
        raise _refusal(scheduler, 'Dask is not installed. Run pip install "popduck[dask]".') from None
    try:
        client = Client(scheduler, timeout=_CONNECTING, set_as_default=False)
    except (OSError, ValueError) as error:
        raise _refusal(scheduler, f"no Dask scheduler answers there: {error}") from None
    with client:
        cluster = Cluster(client, scheduler)
        cluster.check()
        yield cluster


@dataclass(frozen=True)
class Cluster:
    """An `Executor`. Dask places the tasks, and runs again those of a worker that is lost."""

    client: Any
    address: str

    def check(self) -> int:
        """The number of the workers' threads, once there are some and all have this version of popduck."""
        deadline, ours = time.monotonic() + _WITHOUT_WORKERS, _version()
        try:
            while not (threads := sum(self.client.nthreads().values())):
                if time.monotonic() > deadline:
                    raise _refusal(self.address, f"it has had no worker for {_WITHOUT_WORKERS} seconds.")
                time.sleep(0.5)
            versions = self.client.run(_version, on_error="return")
        except OSError as error:
            raise _refusal(self.address, f"the scheduler was lost: {error}") from None
        for worker, theirs in versions.items():
            if theirs != ours and not isinstance(theirs, OSError):  # a worker that is lost does no harm
                has = f"popduck {theirs}" if isinstance(theirs, str) else "no working popduck"
                raise _refusal(self.address, f"the worker {worker} has {has}, and needs popduck {ours}.")
        return int(threads)

    def __call__(self, work: Callable[[Item], Answer], items: Iterable[Item]) -> Iterator[Answer]:
        """`work`, which may hold large arrays, is sent once. Only a few items run ahead of the reader."""
        ahead, waiting = 2 * self.check(), deque[Any]()
        held = self._submit(bytes, pickle.dumps(work))
        for item in items:
            waiting.append(self._submit(_run, _version(), held, pickle.dumps(item)))
            if len(waiting) >= ahead:
                yield self._answer(waiting.popleft())
        while waiting:
            yield self._answer(waiting.popleft())

    def _submit(self, *call: Any) -> Any:
        # Scattering the arrays instead would lose them with their worker.
        warnings.filterwarnings("ignore", "Sending large graph")
        return self.client.submit(*call, pure=False)

    def _answer(self, future: Any) -> Any:
        from distributed import KilledWorker

        while True:
            try:
                return future.result(timeout=5)
            except TimeoutError:
                self.check()
            except (CancelledError, KilledWorker, OSError, ImportError) as error:
                raise _refusal(self.address, f"the cluster could not finish: {error}") from None


def _run(version: str, work: bytes, item: bytes) -> Any:
    """Do one task on a worker, which may have joined since the versions were checked."""
    if (own := _version()) != version:
        raise ImportError(f"a worker has popduck {own}, and needs popduck {version}.")
    return pickle.loads(work)(pickle.loads(item))


def _refusal(address: str, cause: str) -> PopduckError:
    return PopduckError(Fault("", f"scheduler {address}", cause))
