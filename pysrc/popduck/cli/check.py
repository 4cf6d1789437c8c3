"""`popduck check`."""

from popduck.cli._shared import StudyArgument


def command(study: StudyArgument) -> None:
    """Validate a study and its data without building."""
    from popduck.errors import Problem
    from popduck.plan import prepare

    notes = prepare(study)["notes"]
    for note in notes.iter_rows(named=True):
        print(f"{note['severity']}: {Problem(note['file'], note['place'], note['message'])}")
    print(f"{study} can be built.")
