"""How a running model reaches the person who started the build: as events in dbt's own log.

dbt turns an exception into text, so a PopduckError's problems go this way too, and `popduck.build` raises it.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import astuple

from dbt_common.events.base_types import EventLevel
from dbt_common.events.functions import fire_event
from dbt_common.events.types import Note

from popduck.errors import PopduckError

PROGRESS, PROBLEM = "popduck is at: ", "popduck refuses: "
"""How the messages of the two kinds of event start."""


def progress(text: str) -> None:
    """Say what a long model is doing. A listener may raise an exception here to stop the model."""
    fire_event(Note(msg=PROGRESS + text), level=EventLevel.DEBUG)


@contextmanager
def reporting() -> Iterator[None]:
    """Send the problems of any PopduckError raised inside. Also works as a decorator."""
    try:
        yield
    except PopduckError as error:
        for problem in error.problems:
            fire_event(Note(msg=PROBLEM + json.dumps(astuple(problem))), level=EventLevel.DEBUG)
        raise
