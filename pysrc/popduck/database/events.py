"""How a running model reaches the person who started the build: as events in dbt's own log.

dbt turns an exception into text, so a PopduckError's problems go this way too, and `popduck.build` raises it.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import astuple

from popduck.errors import PopduckError

PROGRESS, PROBLEM = "popduck is at: ", "popduck refuses: "
"""How the messages of the two kinds of event start."""


def progress(text: str) -> None:
    """Say what a long model is doing. A listener may raise an exception here to stop the model."""
    _note(PROGRESS + text)


@contextmanager
def reporting() -> Iterator[None]:
    """Send the problems of any PopduckError raised inside. Also works as a decorator."""
    try:
        yield
    except PopduckError as error:
        for problem in error.problems:
            _note(PROBLEM + json.dumps(astuple(problem)))
        raise


def _note(message: str) -> None:
    # Reading a study imports this module too, and should not wait for dbt.
    from dbt_common.events.base_types import EventLevel
    from dbt_common.events.functions import fire_event
    from dbt_common.events.types import Note

    fire_event(Note(msg=message), level=EventLevel.DEBUG)
