"""Reads sex labels."""

from collections.abc import Sequence

from popduck.inputs.readers.sheet import label_of, spellings
from popduck.inputs.readers.vocabulary import Vocabulary, plain

_NUMBERS = {"0": "total", "1": "male", "2": "female", "6": "female", "9": "unknown"}
"""ISO 5218, and INE's 1 and 6."""

_STATLINE = {"3000": "male", "4000": "female"}
"""The codes of Statistics Netherlands."""


def sex_of(label: str, vocabulary: Vocabulary) -> str | None:
    """`male`, `female`, `total` or `unknown`, where the label alone says which."""
    for text in (vocabulary.bare(text).rstrip("+") for text in spellings(label)):
        words = (word for word in ("total", "unknown") if vocabulary.means("words", text, word))
        if meaning := vocabulary.meaning("sexes", text) or next(words, None):
            return meaning
    words_left = [word for word in plain(label_of(label)).split() if not vocabulary.is_total(word)]
    named = vocabulary.meaning("sexes", " ".join(words_left))  # as in `Totale maschi`
    return named if named != "total" else None


def read_sexes(labels: Sequence[str], vocabulary: Vocabulary, is_english: bool = False) -> dict[str, str]:
    """The labels that are sexes. `M` is male beside `F`, and female (mujer) beside `H`."""
    sexes = {label: sex for label in labels if (sex := sex_of(label, vocabulary))}
    rest = {label: plain(label_of(label)) for label in labels if label not in sexes}
    initials = {sex for label, sex in sexes.items() if len(plain(label)) == 1}
    if "male" in initials:
        letter = "female"
    elif "female" in initials or is_english:
        letter = "male"
    else:
        letter = next(iter(other), "") if len(other := {"male", "female"} - set(sexes.values())) == 1 else ""
    sexes |= {label: letter for label, text in rest.items() if text == "m" and letter}
    if "1" in rest.values() and len({"2", "6"} & set(rest.values())) == 1:
        sexes |= {label: _NUMBERS[text] for label, text in rest.items() if text in _NUMBERS}
    sexes |= {label: _STATLINE[text] for label, text in rest.items() if text in _STATLINE}
    totals = [label for label, text in rest.items() if vocabulary.opens_as_total(text)]
    if len(totals) == 1 and "total" not in sexes.values() and (sexes or len(labels) == 1):
        sexes[totals[0]] = "total"
    return sexes
