"""What popduck says when it cannot go on."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Fault:
    """One fault in a user's files: which file, where in it, and why."""

    file: str
    place: str
    cause: str

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        return f"{where}: {self.cause}" if where else self.cause


class PopduckError(Exception):
    """One or more problems that the user can put right. The CLI prints them without a traceback."""

    def __init__(self, problems: Fault | Iterable[Fault]) -> None:
        self.problems = [problems] if isinstance(problems, Fault) else list(dict.fromkeys(problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class PopduckWarning(UserWarning):
    """Something that the user should know of, though the work was done. The CLI prints it in one line."""


def refuse(problems: Iterable[Fault]) -> None:
    """Raise all the problems at once, if there are any."""
    if found := list(problems):
        raise PopduckError(found)


def suggest(word: str, valid: Iterable[str]) -> str:
    """A sentence that offers the nearest valid word, or else lists them."""
    options = sorted(valid)
    if nearest := get_close_matches(word, options, n=1):
        return f"Did you mean {nearest[0]!r}?"
    return f"Choose from {some(options, 12)}." if options else "None is defined."


def some(items: Iterable[object], most: int = 5) -> str:
    """The first few items, and a count of the rest."""
    words = [str(item) for item in items]
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest
