"""Puts a finished build in the target's place, or keeps it waiting while a client is writing there."""

from collections.abc import Callable

from popduck.building import clients, keeping
from popduck.building.workspace import Workspace
from popduck.errors import Fault, PopduckError

_MOST_TRIES = 4


def publish(
    workspace: Workspace, show: Callable[[str], None], memory: str, unedited: clients.Stamp | None = None
) -> list[Fault]:
    """Replace the target with the build and all that users added to it. Returns warnings about the latter.

    A target with the stamp `unedited` is already known to have only the rows that its build gave it.
    """
    try:
        for _ in range(_MOST_TRIES):
            if (warnings := _try(workspace, show, memory, unedited)) is not None:
                return warnings
    except clients.BusyError:
        pass
    workspace.keep_waiting()
    cause = (
        "is open for writing in a client, or on Windows open at all, so it is left as it was. Close that "
        f"client, and run the build again. The finished build is kept in {workspace.waiting.name}, "
        "so without --full that will be quick, and what the client has written will be kept."
    )
    raise PopduckError(Fault(workspace.label, "", cause))


def _try(
    workspace: Workspace, show: Callable[[str], None], memory: str, unedited: clients.Stamp | None
) -> list[Fault] | None:
    """None if a client, or another build, changed the target meanwhile."""
    with clients.keeping_writers_out(workspace.target):
        before = clients.stamp(workspace.target)
    try:
        database, warnings = keeping.with_users_objects(workspace, show, memory, before != unedited)
    except PopduckError:
        if clients.stamp(workspace.target) == before:
            raise
        return None
    workspace.flush(database)
    with clients.keeping_writers_out(workspace.target):
        if clients.stamp(workspace.target) != before:
            return None
        workspace.publish(database)
    return warnings
