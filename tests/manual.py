"""The pages of the manual, and the examples in them.

An example is a fenced block. Its first line gives its language, and for a file its path, as in
`csv data/births.csv`. A block of `output` is part of what the shell example before it prints.
"""

import re
import textwrap
from pathlib import Path
from typing import NamedTuple

from shared_data import ROOT

PAGES = {file: file.read_text("utf-8") for file in (ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")))}
GUIDES = "\n".join(
    text
    for page, text in PAGES.items()
    if page.parent.name != "reference" and page.stem not in ("architecture", "contributing")
)
"""What was written for users, less the reference, which is generated from the code."""


class Example(NamedTuple):
    page: Path
    line: int
    language: str
    path: str
    code: str

    def __str__(self):
        return f"{self.page.stem}-{self.line}"

    def save(self, folder):
        (folder / self.path).parent.mkdir(parents=True, exist_ok=True)
        (folder / self.path).write_text(self.code, "utf-8")


EXAMPLES = [
    Example(page, text.count("\n", 0, found.start()) + 1, found[1], found[2], textwrap.dedent(found[3]))
    for page, text in PAGES.items()
    for found in re.finditer(r"^ *```(\w*) ?(.*)\n((?s:.*?))^ *```$", text, re.MULTILINE)
]


def examples(*languages, page=None):
    return [each for each in EXAMPLES if each.language in languages and page in (None, each.page.stem)]
