"""Where a study's data came from, for the report and the workbook."""

from typing import Any

from popduck.inputs.fetched import CITATION
from popduck.inputs.tables import TABLES
from popduck.outputs.selection import Selection

_FILES = """
    select files.input_table, files.file, notes.message
    from popduck_input.files as files
    left join data_quality as notes on notes.kind = 'download' and notes.file = files.file
    order by list_position(?, files.input_table), files.file
"""


def data_sources(selection: Selection) -> list[dict[str, Any]]:
    """Each file or query that was read. A download has its `address`, `date` and `changed`."""
    return [
        {"table": table, "file": file}
        | (cited.groupdict() if (cited := CITATION.fullmatch(note or "")) else {})
        for table, file, note in selection.fetch(_FILES, list(TABLES)).rows()
    ]
