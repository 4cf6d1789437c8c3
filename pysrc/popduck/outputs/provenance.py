"""Where a study's data came from, for the report and the workbook."""

import json
from typing import Any

from popduck.inputs.tables import TABLES
from popduck.outputs.selection import Selection

_FILES = """
    select files.input_table, files.file, notes.figures
    from popduck_input.files as files
    left join data_quality as notes on notes.kind = 'download' and notes.file = files.file
    order by list_position(?, files.input_table), files.file
"""


def data_sources(selection: Selection) -> list[dict[str, Any]]:
    """Each file or query that was read. A download has its `address`, `date` and `changed`."""
    return [
        {"table": table, "file": file, "changed": cited.get("wording") == "download-changed"} | cited
        for table, file, figures in selection.fetch(_FILES, list(TABLES)).rows()
        for cited in [json.loads(figures or "{}")]
    ]
