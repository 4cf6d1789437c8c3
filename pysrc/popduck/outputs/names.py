"""What the report and the workbook call things: the study's own `[names]`, and else popduck's words."""

import json

from popduck.outputs.selection import Selection
from popduck.words import Words, words

_NAMED = ("series", "scenarios", "levels", "measures", "kinds", "bands")


def study_words(selection: Selection, language: str) -> Words:
    """The words of a language, in which `names` are the study's, and each group of names has those too."""
    stated = json.loads(selection.fetch("select settings from study").item()).get("names", {})
    names = {
        key: text
        for key, name in stated.items()
        if (text := name if isinstance(name, str) else name.get(language))
    }
    said = words(language)
    return said | {group: said.get(group, {}) | names for group in _NAMED} | {"names": names}
