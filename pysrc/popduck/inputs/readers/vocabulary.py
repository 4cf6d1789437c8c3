"""What offices call things: the lists in seeds/vocabulary, and a study's additions to them."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path

from popduck.errors import Problem, refuse, suggest
from popduck.inputs.readers.formats.text import decode
from popduck.inputs.shipped import PROJECT_DIR

BUILT_IN = PROJECT_DIR / "seeds" / "vocabulary"
LISTS = ("ages", "columns", "measures", "months", "sexes", "subgroups", "units", "words")

_TOKEN = re.compile(r"[^\W\d_]+|\d+|[#+<>≥≤%‰]")


@lru_cache(maxsize=2**17)
def plain(label: str) -> str:
    """A label without case, accents or punctuation, and with its numbers and signs set apart."""
    letters = unicodedata.normalize("NFKD", label.casefold().replace(">=", "≥").replace("<=", "≤"))
    return " ".join(_TOKEN.findall("".join(c for c in letters if not unicodedata.combining(c))))


class Vocabulary:
    """Lists that each give the meanings of labels. Labels are compared in their `plain` form."""

    def __init__(self, additions: Path | None = None) -> None:
        self._lists: dict[str, dict[str, list[str]]] = {name: {} for name in LISTS}
        own = sorted(additions.glob("*.csv")) if additions else []
        if additions and additions.with_name("dbt_project.yml").exists():  # the rest are that project's seeds
            own = [path for path in own if path.stem in LISTS]
        for path in [*(BUILT_IN / f"{name}.csv" for name in LISTS), *own]:
            for meaning, label in _entries(path):
                self._lists[path.stem].setdefault(plain(label), []).insert(0, meaning)

    def meaning(self, name: str, label: str) -> str | None:
        """What the whole label means in the list called `name`."""
        return next(iter(self._lists[name].get(plain(label), ())), None)

    def means(self, name: str, label: str, meaning: str) -> bool:
        """Whether that is one of the label's meanings."""
        return meaning in self._lists[name].get(plain(label), ())

    def mentions(self, name: str, text: str, shortest: int = 3) -> list[str]:
        """The meanings of the phrases in a text, from left to right, taking the longest at each word."""
        words, found, start = plain(text).split()[:60], [], 0
        while start < len(words):
            for end in range(min(len(words), start + 7), start, -1):
                phrase = " ".join(words[start:end])
                if phrase in self._lists[name] and (len(phrase) >= shortest or phrase in "%‰"):
                    found.append(self._lists[name][phrase][0])
                    start = end - 1
                    break
            start += 1
        return found

    def is_total(self, label: str) -> bool:
        """Whether the label stands for everything."""
        return self.means("words", label, "total")

    def is_note(self, line: str) -> bool:
        """Whether a line opens as a source, a footnote or a comment does."""
        words = plain(line).split()
        openings = (" ".join(words[:length]) for length in (1, 2))
        return line.lstrip().startswith(("#", "©")) or any(self.means("words", o, "note") for o in openings)


@cache
def built_in() -> Vocabulary:
    """The vocabulary without additions."""
    return Vocabulary()


def _entries(path: Path) -> Iterator[tuple[str, str]]:
    if path.stem not in LISTS:
        refuse([Problem(str(path), "", f"there is no such vocabulary. {suggest(path.stem, LISTS)}")])
    text, _ = decode(path.read_bytes())
    separator = ";" if ";" in text.partition("\n")[0] else ","
    rows = list(csv.reader(io.StringIO(text, newline=None), delimiter=separator))
    refuse(
        Problem(str(path), f"row {number}", "a vocabulary has two columns, `meaning` and `labels`.")
        for number, row in enumerate(rows, start=1)
        if any(row) and (len(row) != 2 or (number == 1 and plain(row[0]) != "meaning"))
    )
    for meaning, labels in filter(any, rows[1:]):
        yield from ((meaning.strip(), label) for label in labels.split("|"))
