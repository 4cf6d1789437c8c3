"""`popduck check`."""

from popduck.cli._shared import StudyArgument


def command(study: StudyArgument) -> None:
    """Validate a study and its data without building."""
    from popduck.building.checking import check
    from popduck.inputs.readers.findings import in_brief
    from popduck.words.notes import Note

    for line in in_brief(Note(*row) for row in check(study).rows()):
        print(line)
    print(f"{study} can be built.")
