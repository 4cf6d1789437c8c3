"""Fictional files in the layouts of many offices. Each table of `offices/*.toml` is one file:

- `text` is its content, in `encoding`. In a workbook, `[Name]` starts a sheet and `|` separates cells.
- `table` and `options` say how it is read, and `places` has the ids and names of a study's territories.
- `rows` is all that `popduck read` must print. With none, the file must be refused.
- `says` must be among the notes, or in the refusal.
"""

import re
import tomllib
from pathlib import Path

import pytest
import xlsxwriter

from readers.reading import assert_pinned, lines, refusal

CASES = {
    name: case
    for path in sorted(Path(__file__).with_name("offices").glob("*.toml"))
    for name, case in tomllib.loads(path.read_text("utf-8")).items()
}


def write(case, folder):
    """The file, and the options to read it with."""
    path, options = folder / "download", dict(case.get("options", {}))
    if sheets := re.findall(r"^\[([\w -]+)\]\n((?:(?!\[).*\n)*)", case["text"], re.MULTILINE):
        with xlsxwriter.Workbook(path) as book:
            for name, text in sheets:
                sheet = book.add_worksheet(name)
                for row, line in enumerate(text.splitlines()):
                    cells = (int(c) if re.fullmatch(r"0|[1-9]\d*", c) else c for c in line.split("|"))
                    sheet.write_row(row, 0, cells)
    else:
        path.write_bytes(case["text"].encode(case.get("encoding", "utf-8")))
    if places := case.get("places"):
        (folder / "data").mkdir()
        (folder / "study.toml").write_text("name = 'Anatia'")
        listed = "".join(f'{key},"{name}",town\n' for key, name in places.items())
        (folder / "data/territories.csv").write_text(f"territory_id,name,level\n{listed}", "utf-8")
        options["study"] = folder
    return path, options


@pytest.mark.parametrize("name", CASES)
def test_file(name, tmp_path):
    case, said = CASES[name], []
    path, options = write(case, tmp_path)
    table = case.get("table", "population")
    if "rows" in case:
        assert lines(path, table, notes=said.append, **options) == case["rows"].split()
        assert_pinned(path, table, **options)
    else:
        said.append(refusal(path, table, **options))
    assert case.get("says", "") in "\n".join(said).replace(str(path), "")
