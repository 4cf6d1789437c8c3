"""Reads the scale that a title or a label states: `in thousands`, `10,000 persons`, `tens of millions`."""

import re
from itertools import pairwise
from math import prod

from popduck.inputs.readers.vocabulary import Vocabulary, plain

MULTIPLES = {
    "tens": 10,
    "hundreds": 100,
    "thousands": 1000,
    "ten thousands": 10_000,
    "lakhs": 100_000,
    "millions": 10**6,
    "crores": 10**7,
    "billions": 10**9,
}
"""The meanings in the list of units that multiply."""

UNCLEAR = 0
"""Stands for words that look like a scale, but could be something else."""

_ZEROS = re.compile(r"(?<![\w.,])(?:['’]|(?<=\())(0[0,]*0)s?\b(?![.,]\d)")
_GROUPED = re.compile(r"(?<![\d.,])10{0,2}(?:[.,'’\s]0{2,3})*[.,'’\s]000\b")
_POWER = re.compile(r"10+")


def clauses(text: str) -> list[list[str]]:
    """The plain words between each two marks of punctuation."""
    return [plain(clause).split() for clause in re.split(r"[()\[\];:]|[.,](?!\d)|\s-\s", text)]


def opens(words: list[str], at: int, vocabulary: Vocabulary) -> bool:
    """Whether a unit could start at this word: it is the first, or follows `in` or `x`."""
    return at == 0 or words[at - 1] == "x" or vocabulary.means("words", words[at - 1], "within")


def scales_in(text: str, vocabulary: Vocabulary) -> set[int]:
    """The scales that open a clause, close it, or follow `in`. `Over 20 thousand` has none."""
    text = _ZEROS.sub(r" x 1\1", text).replace("×", " x ")
    text = _GROUPED.sub(lambda found: re.sub(r"\D", "", found[0]), text)
    text = re.sub(r"\((10{3,})s?\)", r"(x \1)", text)
    found = set()
    for before, clause in pairwise([[], *clauses(text)]):
        follows_heading = vocabulary.means("columns", " ".join(before), "unit")  # as in `Unit: 10,000`
        words, start = ["x"] * follows_heading + clause, 0
        while start < len(words):
            sizes, end = _run(words, start, vocabulary)
            if sizes and (scale := _scale(words, start, end, prod(sizes), vocabulary)) is not None:
                found.add(scale)
            start = max(end, start + 1)
    return found


def _run(words: list[str], start: int, vocabulary: Vocabulary) -> tuple[list[int], int]:
    """The multiples that follow one another from `start`, and where they end."""
    sizes, end = ([int(words[start])], start + 1) if _POWER.fullmatch(words[start]) else ([], start)
    while True:
        at = end + (bool(sizes) and vocabulary.means("words", "".join(words[end : end + 1]), "of"))
        stops = range(min(len(words), at + 3), at, -1)
        meant = ((vocabulary.meaning("units", " ".join(words[at:stop])), stop) for stop in stops)
        longest = next(((MULTIPLES[unit], stop) for unit, stop in meant if unit in MULTIPLES), None)
        if not longest:
            return sizes, end
        sizes, end = [*sizes, longest[0]], longest[1]


def _scale(words: list[str], start: int, end: int, size: int, vocabulary: Vocabulary) -> int | None:
    """What a run of multiples means where it stands, if it is a scale at all."""
    first, rest = words[start], " ".join(words[end:])
    noun = " ".join(word for word in words[end:] if not vocabulary.means("words", word, "of"))
    counts = vocabulary.means("units", noun, "persons") or bool(vocabulary.meaning("measures", noun))
    if not opens(words, start, vocabulary):
        # It is none in `square miles` or `per thousand`.
        is_own = set(vocabulary.mentions("units", " ".join(words), 1)[-1:]) <= MULTIPLES.keys()
        if rest or size < 1000 or not is_own or first.isdecimal() or words[start - 1].isdecimal():
            return None
        return size if vocabulary.meaning("units", " ".join(words[start:end])) else UNCLEAR
    if not first.isdecimal():
        is_plain = counts or (not rest and (start > 0 or size > 10))
        return size if is_plain or size >= (100 if start else 1000) else None
    if start and size == 1000:
        return size
    if not rest:
        return size if start or end - start > 1 else None
    if counts:
        return size
    return UNCLEAR if size >= 1000 and rest.isalpha() else None
