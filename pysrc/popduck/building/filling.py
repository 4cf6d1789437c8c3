"""The second half of a build: runs the models that are due, and records what was made."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from popduck.building import blank, catalogue, manifest, records
from popduck.building.plan import Plan
from popduck.building.running import run_dbt
from popduck.building.session import BUILT, session


def fill(database: Path, plan: Plan, show: Callable[[str], None]) -> None:
    """Finish the build in `database`, where the study's input tables have been stored already."""
    with session(database, plan.memory) as opened:
        opened.open()
        if (start := plan.start) is None:
            manifest.keep_rendered(run_dbt(opened, plan.code, show), plan.code)
            blank.keep(plan.code, opened)
        else:
            # `study` is always made, since dbt stores the macros only after it has run a model.
            lost = start.lost | {"study"}
            due = partial(manifest.mark_due, changed=start.changed, lost=lost, unused=plan.unused)
            run_dbt(opened, plan.code, show, manifest.DUE, due)
        show("Saving")
        connection = opened.connection
        records.store(connection, BUILT, plan.prints | records.of_results(connection, BUILT))
        # The SQL of a view or macro reads differently once it has been through the file. The next build
        # compares the record with what it finds in the file, so the record is made after reopening it.
        opened.save()
        opened.close()
        opened.open()
        catalogue.record(connection, BUILT)
        opened.save()
