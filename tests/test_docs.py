"""The manual's reference is current, its links work, and it leaves out nothing that is public."""

import re

from docs.reference import generate
from manual import GUIDES, PAGES
from popduck.inputs.tables import TABLES
from shared_data import ROOT

RELEASED = (ROOT / "tests/released/names.txt").read_text("utf-8")


def links(page):
    """Each file of the project that a page links to, with any anchor."""
    found = re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", PAGES[page])
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in found]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", PAGES[page], re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_reference_is_current():
    stale = [page.name for page, text in generate.pages().items() if PAGES.get(page) != text]
    assert not stale, "Run `make reference`."


def test_the_reference_has_every_released_column():
    sections = PAGES[generate.FOLDER / "output-tables.md"].split("\n## ")[1:]
    listed = {
        (section.split("`")[1], *column)
        for section in sections
        for column in re.findall(r"^\| `(\w+)` \| (.+?) \|", section, re.MULTILINE)
    }
    released = set(re.findall(r"^column (\w+)\.(\w+) (.+)$", RELEASED, re.MULTILINE))
    assert released and released - listed == set()


def test_links_lead_somewhere():
    broken = [
        (page.name, target.name, anchor)
        for page in PAGES
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert broken == []


def test_the_index_has_every_page():
    index = ROOT / "docs/README.md"
    assert PAGES.keys() - {target for target, _ in links(index)} == {index, ROOT / "README.md"}


def test_the_reference_has_every_released_key_under_its_own_section():
    sections = PAGES[generate.FOLDER / "study-keys.md"].split("\n## ")[1:]
    listed = set()
    for section in sections:
        heading = re.match(r"`\[(.*)\]`", section)
        path = f".{heading[1]}".replace(".NAME", "") if heading else ""
        listed |= {f"{path}.{key}" for key in re.findall(r"^\| `(\w+)` \|", section, re.MULTILINE)}
    released = set(re.findall(r"^key (\S+)$", RELEASED, re.MULTILINE))
    keys = released - {key.rpartition(".")[0] for key in released}  # the others are sections
    assert keys and keys - listed == set()


def test_the_guides_show_every_section_table_and_command():
    """The reference lists them all whatever is written, so it does not count."""
    sections = [f"[{name}" for name in set(re.findall(r"^key \.(\w+)\.", RELEASED, re.MULTILINE))]
    tables = re.findall(r"^column (\w+)\.", RELEASED, re.MULTILINE)
    commands = [f"popduck {name}" for name in re.findall(r"^command (\w+)", RELEASED, re.MULTILINE)]
    code = " ".join(re.findall(r"```.*?```|`[^`]+`", GUIDES, re.DOTALL))
    assert sections and tables and commands
    names = {*sections, *tables, *TABLES, *commands}
    assert {name for name in names if not re.search(rf"(?<!\w){re.escape(name)}\b", code)} == set()
