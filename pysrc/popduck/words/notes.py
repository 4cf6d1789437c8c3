"""A note is a wording and named figures. The catalogue has its severity, and its sentence in each language.

A wording is a kind of note, with any variant after a dash: `sudden_change`, `sudden_change-spike`. Its
sentence has a blank for each figure. `{people:,.0f}` is a number, `{day:day}` a month and a day, and
`{sex:cells}` a word to look up in that group of the catalogue. Any other text is shown as it is.
"""

import json
import math
from collections.abc import Mapping
from string import Formatter
from typing import Any, NamedTuple

from popduck.words import Words, day_in_words, words

SEVERITIES = ("suspicious", "repaired", "filled", "info")
"""The groups of the catalogue that hold notes, gravest first."""

_MOST_LISTED = 5


class Phrase(dict[str, Any]):
    """A sentence or a term of the catalogue, with its figures. It may be a figure of another."""

    def __init__(self, wording: str, /, **figures: Any) -> None:
        blanks = Formatter().parse(_template(wording, words("en")))
        kept = {name: _kept(figures[name], style or "") for _, name, style, _ in blanks if name}
        super().__init__(wording=wording, **kept)

    def __str__(self) -> str:
        return in_words(self, words("en"))


class Note(NamedTuple):
    """Something assumed, dropped, filled in or found suspicious: a row of `data_quality`."""

    severity: str
    kind: str
    input_table: str | None
    file: str | None
    place: str | None
    territory_id: str | None
    year: int | None
    message: str
    projection: str | None
    scenario: str | None
    figures: str


def note(wording: str, /, cases: int = 1, **facts: Any) -> Note:
    """`facts` are its figures, and any columns that say what it is about. It may stand for many `cases`."""
    said = Phrase(wording, **facts)
    said = Phrase("cases", cases=cases, first=said) if cases > 1 else said
    row: dict[str, Any] = facts | {
        "severity": next(severity for severity in SEVERITIES if wording in words("en")[severity]),
        "kind": wording.split("-")[0],
        "message": str(said),
        "figures": json.dumps(said, ensure_ascii=False, default=str),
    }
    return Note._make(map(row.get, Note._fields))


def translated(row: Mapping[str, Any], said: Words) -> str:
    """The sentence of a row of `data_quality`. One that was stored with no figures stays in English."""
    return in_words(json.loads(row["figures"]), said) if row["figures"] else str(row["message"])


def in_words(phrase: Mapping[str, Any], said: Words) -> str:
    """A `Phrase` in a language. Only the catalogue's text is searched for blanks, never a figure."""
    parts = []
    for text, name, style, is_quoted in Formatter().parse(_template(phrase["wording"], said)):
        figure = _shown(phrase[name], style or "", said) if name else ""
        parts += [text, repr(figure) if is_quoted else figure]
    return "".join(parts)


def _template(wording: str, said: Words) -> str:
    group = next((group for group in SEVERITIES if wording in said[group]), "terms")
    return str(said[group][wording])


def _kept(figure: Any, style: str) -> Any:
    """No more of a figure than its sentence shows, so that every language and every build has the same."""
    if isinstance(figure, float) and not math.isfinite(figure):
        return None
    if figure is not None and style.endswith(("f", "g")):
        return json.loads(format(figure, style.lstrip("+,")))
    if isinstance(figure, list) and not style and len(figure) > _MOST_LISTED:
        return Phrase("more", first=figure[:_MOST_LISTED], rest=len(figure) - _MOST_LISTED)
    return figure


def _shown(figure: Any, style: str, said: Words) -> str:
    if figure is None:
        return str(said["terms"]["unknown"])
    if isinstance(figure, dict):
        return in_words(figure, said)
    if style == "day":
        return day_in_words(figure, said)
    if isinstance(figure, list):
        between = f" {said['terms']['and']} " if style == "terms" else ", "
        return between.join(_shown(each, style, said) for each in figure)
    if style in said:
        term: str | None = said[style].get(figure)
        return term[0].lower() + term[1:] if term else str(figure)
    return format(figure, style).translate(str.maketrans(".,", said["separators"])) if style else str(figure)
