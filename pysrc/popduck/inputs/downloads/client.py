"""Makes HTTP requests: streams each reply to a file, and tries again where that may help."""

import json
import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from time import monotonic, sleep
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import requests
import tenacity
from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

from popduck.errors import Fault, PopduckError
from popduck.inputs.readers import limits
from popduck.version import VERSION

Progress = Callable[[str, int, int | None], None]
"""Is told what is being done, the bytes received, and the bytes expected if the server says."""

TIMEOUTS = (15.0, 180.0)
"""Seconds to connect, and to wait for the next bytes."""

ATTEMPTS = 5
LONGEST_WAIT = 1800
"""Seconds to wait for a queued request, or at a server's asking."""

_PASSING = (408, 429, 500, 502, 503, 504)
_SHORT = 20_000


class DownloadError(PopduckError):
    """A request that failed, with its address."""

    def __init__(self, address: str, cause: str, status: int | None = None) -> None:
        super().__init__(Fault(address, "", cause))
        self.status = status


class TooLargeError(DownloadError):
    """A request for more than the service gives at once."""


class QueuedError(DownloadError):
    """A request that the service has accepted, and has not yet answered."""


class _PassingError(Exception):
    """A failure that may not happen again. `wait` is the seconds that the service asks for."""

    def __init__(self, cause: str, wait: float | None = None) -> None:
        super().__init__(cause)
        self.wait = wait


@dataclass(frozen=True)
class Reply:
    """`path` holds the body."""

    address: str
    status: int
    path: Path

    @property
    def message(self) -> str:
        """The body, if it is short enough to be a message and not a table."""
        is_short = self.path.stat().st_size < _SHORT
        return self.path.read_bytes().decode("utf-8-sig", "replace").strip() if is_short else "…"

    def json(self) -> Any:
        """The body as JSON."""
        try:
            return json.loads(self.path.read_bytes())
        except (ValueError, RecursionError):
            raise self.error("did not answer with JSON") from None

    def error(self, cause: str = "") -> DownloadError:
        """The failure of this request, with the start of what the server said."""
        said = " ".join(re.sub(r"<[^>]*>", " ", self.message).split())[:300].strip("…")
        cause = (cause or f"answered with status {self.status}") + (f": {said}" if said else ".")
        return DownloadError(self.address, f"the service {cause}", self.status)


class Download(NamedTuple):
    """A table's address, its pieces as the service sent them, and any selection that its source carried."""

    address: str
    pieces: Sequence[Path]
    suffix: str
    selected: Sequence[tuple[str, str]] = ()


class Client:
    """`folder` receives the replies. `server` stands in for the host of every address."""

    def __init__(self, folder: Path, server: str | None = None, progress: Progress | None = None) -> None:
        self._folder, self._server = folder, server and checked_address(server).rstrip("/")
        self._progress = progress or (lambda *_: None)
        self._numbers, self._calls = count(1), deque[float]()
        self._most_calls, self._window = 1_000_000, 0.0

    def address(self, usual: str) -> str:
        """Where a request for this address goes."""
        if not self._server:
            return usual
        server, own = urlsplit(self._server), urlsplit(usual)
        path = own.path if own.path.startswith(server.path) else server.path + own.path
        return own._replace(scheme=server.scheme, netloc=server.netloc, path=path).geturl()

    def keep_to(self, calls: int, seconds: float) -> None:
        """From now on, make no more than so many calls in so many seconds."""
        self._most_calls, self._window = max(calls, 1), min(seconds, LONGEST_WAIT)

    def ask(self, address: str, parameters: Sequence[tuple[str, str]] = (), body: Any = None) -> Reply:
        """GET, or POST if there is a JSON `body`. The reply has any status that waiting would not change."""
        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type(_PassingError),
            stop=tenacity.stop_after_attempt(ATTEMPTS),
            wait=_pause,
            sleep=lambda seconds: self._wait(seconds, "Trying again"),
            reraise=True,
        )
        try:
            return retrying(self._attempt, self.address(address), parameters, body)
        except _PassingError as error:
            cause = f"{str(error).rstrip('.')}. Tried {ATTEMPTS} times; try again later."
            raise DownloadError(self.address(address), cause) from None

    def _attempt(self, address: str, parameters: Sequence[tuple[str, str]], body: Any) -> Reply:
        try:
            reply, wait = self._once(address, parameters, body)
        except requests.Timeout:
            raise _PassingError("the service did not answer in time.") from None
        except (requests.ConnectionError, requests.exceptions.ChunkedEncodingError) as error:
            # Any other failure of TLS, such as a handshake cut short, is the connection's.
            if "CERTIFICATE_VERIFY_FAILED" in str(error):
                raise DownloadError(address, "the service's certificate could not be verified.") from None
            raise _PassingError("the connection failed, or broke during the transfer.") from None
        except requests.RequestException as error:
            raise DownloadError(address, f"the request failed: {error}") from None
        if reply.status not in _PASSING:
            return reply
        if wait is None and reply.status == 429:
            wait = self._window or None
        if wait and wait > LONGEST_WAIT:
            cause = f"the service asks to wait {wait / 60:,.0f} minutes. Try again then."
            raise DownloadError(address, cause)
        raise _PassingError(reply.error().problems[0].cause, wait)

    def while_queued(self, address: str) -> Iterator[None]:
        """A loop that waits longer before each turn but the first, and in the end gives up."""
        waited, wait = 0.0, 1.0
        while waited < LONGEST_WAIT:
            yield
            self._wait(wait, "Queued by the service; asking again")
            waited, wait = waited + wait, min(2 * wait, 60)
        cause = f"the request is still queued after {LONGEST_WAIT // 60} minutes. Try again later."
        raise QueuedError(self.address(address), cause)

    def _wait(self, seconds: float, reason: str) -> None:
        self._progress(f"{reason} in {seconds:.0f} s", 0, None)
        sleep(seconds)

    def _once(
        self, address: str, parameters: Sequence[tuple[str, str]], body: Any
    ) -> tuple[Reply, float | None]:
        """The reply, and the seconds that its `Retry-After` asks for."""
        if len(self._calls) >= self._most_calls:
            early = self._calls[-self._most_calls] + self._window - monotonic()
            if early > 0:
                self._wait(early, "Keeping to the service's rate; next request")
        self._calls.append(monotonic())
        path, parts = self._folder / f"reply-{next(self._numbers)}", urlsplit(address)
        with requests.Session() as session, path.open("wb") as file:
            session.trust_env = parts.hostname not in ("localhost", "127.0.0.1", "::1")  # no proxy for these
            session.headers["User-Agent"] = f"popduck/{VERSION}"
            method = "GET" if body is None else "POST"
            response = session.request(
                method, address, params=[*parameters], json=body, stream=True, timeout=TIMEOUTS
            )
            length = (
                "" if "Content-Encoding" in response.headers else response.headers.get("Content-Length", "")
            )
            expected = int(length) if length.isdecimal() else None
            for chunk in response.iter_content(2**16):
                file.write(chunk)
                self._progress(f"Downloading {parts.path.rpartition('/')[2]}", file.tell(), expected)
                if max(file.tell(), expected or 0) > limits.MOST_BYTES:
                    limit = f"{limits.MOST_BYTES / 2**20:,.0f} MiB"
                    cause = f"it is over the limit of {limit}. Ask for less with --within or --select."
                    raise TooLargeError(address, cause)
        return Reply(response.url, response.status_code, path), _retry_after(response)


def checked_address(address: str) -> str:
    """The address, if it is one of the web."""
    with suppress(ValueError):
        parts = urlsplit(address)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return address
    raise DownloadError(address, "is not an address that starts with http:// or https://.")


def _retry_after(response: requests.Response) -> float | None:
    try:
        return Retry().parse_retry_after(response.headers["Retry-After"])
    except (KeyError, InvalidHeader):
        return None


def _pause(state: tenacity.RetryCallState) -> float:
    """As long as the service asks, or else twice as long each time."""
    asked = getattr(state.outcome and state.outcome.exception(), "wait", None)
    return tenacity.wait_exponential(multiplier=0.5)(state) if asked is None else float(asked)
