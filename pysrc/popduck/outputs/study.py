"""What the report and the workbook say of a study: its own `[names]` for things, and its data's sources."""

import json
from typing import Any

from popduck.inputs.tables import TABLES
from popduck.outputs.selection import Selection
from popduck.words import Words, words

_NAMED = ("series", "scenarios", "levels", "measures", "kinds", "bands")
_FILES = """
    select files.input_table, files.file, notes.figures
    from popduck_input.files as files
    left join data_quality as notes on notes.kind = 'download' and notes.file = files.file
    order by list_position(?, files.input_table), files.file
"""


def study_words(selection: Selection, language: str) -> Words:
    """The words of a language, in which `names` are the study's, and each group of names has those too."""
    stated = json.loads(selection.study["settings"]).get("names", {})
    names = {
        key: text
        for key, name in stated.items()
        if (text := name if isinstance(name, str) else name.get(language))
    }
    said = words(language)
    return said | {group: said.get(group, {}) | names for group in _NAMED} | {"names": names}


def indicator_names(selection: Selection, said: Words) -> dict[str, str]:
    """In the language of `said`, or else as the database has them."""
    names: dict[str, str] = dict(selection.fetch("select indicator, name from indicator_catalogue").rows())
    return names | dict(said["indicators"])


def data_sources(selection: Selection) -> list[dict[str, Any]]:
    """Each file or query that was read. A download has its `address`, `date` and `changed`."""
    return [
        {"table": table, "file": file, "changed": cited.get("wording") == "download-changed"} | cited
        for table, file, figures in selection.fetch(_FILES, list(TABLES)).rows()
        for cited in [json.loads(figures or "{}")]
    ]
