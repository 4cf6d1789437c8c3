"""What offices call things: the lists in seeds/vocabulary, and a study's additions to them."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator
from copy import copy
from functools import cache, lru_cache
from pathlib import Path

from popduck.errors import Fault, refuse, suggest
from popduck.inputs.readers.decoding import decode
from popduck.inputs.shipped import PROJECT_DIR

BUILT_IN = PROJECT_DIR / "seeds" / "vocabulary"
LISTS = ("ages", "columns", "days", "measures", "months", "sexes", "subgroups", "units", "words")

DOWNLOADS = "downloads.csv"
"""The one file in a study's `seeds/` that is no vocabulary."""

Entries = list[tuple[str, str, str]]
"""Each has a list's name, a meaning and a plain label."""

_TOKEN = re.compile(r"[^\W\d_]+|\d+|[#+<>≥≤%‰]")
_MARKS = re.compile(r"(?:(?:\s+|(?<=\d{4})|(?<=\)),?)(?:\d\d?(?:,\d\d?)*|[a-z])\)|\s+\d/)+$")


@lru_cache(maxsize=2**17)
def plain(label: str) -> str:
    """A label without case, accents or punctuation, and with its numbers and signs set apart."""
    letters = unicodedata.normalize("NFKD", label.casefold().replace(">=", "≥").replace("<=", "≤"))
    return " ".join(_TOKEN.findall("".join(c for c in letters if not unicodedata.combining(c))))


def spaced(heading: str) -> str:
    """`BevolkingOp1Januari` with spaces between its words."""
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", heading)


def unmarked(label: str) -> str:
    """A label without its footnote marks, as in `2022 1)`, `2022 1) 2)`, `2022 1/` and `2022²`."""
    return re.sub(r"(?:[\s,]*[*¹²³⁰⁴-⁹⁽⁾]\)?)+$", "", label if "(" in label else _MARKS.sub("", label))


class Vocabulary:
    """Lists that each give the meanings of labels. Labels are compared in their `plain` form.

    The main lists are in English and the languages of Spain. `for_texts` adds those of other languages.
    `language` is the one of these that a file is mostly in, or else empty.
    """

    def __init__(self, additions: Path | None = None) -> None:
        own = sorted({*additions.glob("*.csv")} - {additions / DOWNLOADS}) if additions else []
        if additions and additions.with_name("dbt_project.yml").exists():  # the rest are that project's seeds
            own = [path for path in own if path.stem in LISTS]
        self._own = [(path.stem, meaning, plain(label)) for path in own for meaning, label in _entries(path)]
        self._lists = _lists(_main(), self._own)
        self.language = ""

    def for_texts(self, texts: Iterable[str]) -> "Vocabulary":
        """With the languages that these texts use. Where two give a label a meaning, the more used wins."""
        whole = {plain(spaced(text[:300])) for text in texts}
        phrases = whole | {word for text in whole for word in text.split()}
        main = phrases & _telling("")
        used = {code: found for code in _languages() if (found := phrases & _telling(code)) - main}
        if not used:
            return self
        lead = {code: len(found - main) - len(main - found) / 2 for code, found in used.items()} | {"": 0.25}
        order = sorted(lead, key=lead.__getitem__)
        chosen = copy(self)
        chosen._lists = _lists(*(_languages()[code] if code else _main() for code in order), self._own)
        chosen.language = order[-1]
        return chosen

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

    def bare(self, label: str) -> str:
        """A label without what only annotates it: `[note 2]`, `(1)`, `¹` or `(persons)`."""
        label = re.sub(r"(?i)\s*[(\[](?:(?:note|nota)s? ?\w+|\d\d?|[a-eg-lp-z])[)\]]$", "", unmarked(label))
        unit = re.search(r"(?<=.)[(\[]([^(\[]*)[)\]]$", label)
        return label[: unit.start()].strip() if unit and self.means("units", unit[1], "persons") else label

    def is_total(self, label: str) -> bool:
        """Whether the label stands for everything."""
        return self.means("words", label, "total")

    def opens_as_total(self, label: str) -> bool:
        """Whether a label with no numbers starts or ends as `Total - gender` and `Alter insgesamt` do."""
        words = plain(label).split()
        ends = (*words[:1], *words[-1:], " ".join(words[-2:]))
        return not any(map(str.isdecimal, words)) and any(len(end) > 2 and self.is_total(end) for end in ends)

    def is_note(self, line: str) -> bool:
        """Whether a line opens as a source, a footnote or a comment does."""
        words = plain(line).split()
        is_worded = any(self.means("words", " ".join(words[:length]), "note") for length in (1, 2, 3))
        return is_worded or line.lstrip().startswith(("#", "©", "_____"))


@cache
def built_in() -> Vocabulary:
    """The vocabulary without additions."""
    return Vocabulary()


def vocabulary_in(folder: Path) -> Vocabulary:
    """The built-in vocabulary, with the lists in the `seeds/` of a study's folder."""
    return Vocabulary(folder / "seeds") if (folder / "seeds").is_dir() else built_in()


def _lists(*sources: Entries) -> dict[str, dict[str, list[str]]]:
    """Each label's meanings in each list, from the last one given to the first."""
    lists: dict[str, dict[str, list[str]]] = {name: {} for name in LISTS}
    for entries in sources:
        for name, meaning, label in entries:
            lists[name].setdefault(label, []).insert(0, meaning)
    return lists


@cache
def _main() -> Entries:
    paths = (BUILT_IN / f"{name}.csv" for name in LISTS)
    return [(path.stem, meaning, plain(label)) for path in paths for meaning, label in _entries(path)]


@cache
def _languages() -> dict[str, Entries]:
    return {
        path.stem: [
            (name, meaning, plain(label))
            for name, meaning, labels in list(csv.reader(path.read_text("utf-8").splitlines()))[1:]
            for label in labels.split("|")
        ]
        for path in sorted(BUILT_IN.glob("languages/*.csv"))
    }


@cache
def _telling(language: str) -> frozenset[str]:
    """The labels that show a language to be in use: those that are too long to be codes."""
    entries = _languages()[language] if language else _main()
    return frozenset(
        label
        for name, _, label in entries
        if not label.isdecimal() and (len(label) > 2 + (name in ("ages", "months")) or label == "ar")
    )


def _entries(path: Path) -> Iterator[tuple[str, str]]:
    if path.stem not in LISTS:
        refuse([Fault(str(path), "", f"there is no such vocabulary. {suggest(path.stem, LISTS)}")])
    text, _ = decode(path.read_bytes())
    separator = ";" if ";" in text.partition("\n")[0] else ","
    rows = list(csv.reader(io.StringIO(text, newline=None), delimiter=separator))
    refuse(
        Fault(str(path), f"row {number}", "a vocabulary has two columns, `meaning` and `labels`.")
        for number, row in enumerate(rows, start=1)
        if any(row) and (len(row) != 2 or (number == 1 and plain(row[0]) != "meaning"))
    )
    for meaning, labels in filter(any, rows[1:]):
        yield from ((meaning.strip(), label) for label in labels.split("|"))
