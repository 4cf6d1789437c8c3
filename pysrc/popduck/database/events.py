"""How a running model reaches the person who started the build.

dbt and DuckDB turn an exception into text, so the original is kept here for `popduck.build` to raise.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from popduck.errors import PopduckError, Problem


@dataclass
class Listener:
    """The state of the build under way."""

    show: Callable[[str], None] = lambda _: None
    problems: list[Problem] = field(default_factory=list)
    stopping: bool = False


listener = Listener()


def progress(text: str) -> None:
    """Say what a long model is doing, and stop it if the build has been interrupted."""
    if listener.stopping:
        raise InterruptedError("the build was interrupted")
    listener.show(text)


@contextmanager
def reporting() -> Iterator[None]:
    """Keep the problems of any PopduckError raised inside. Also works as a decorator."""
    try:
        yield
    except PopduckError as error:
        listener.problems.extend(error.problems)
        raise
