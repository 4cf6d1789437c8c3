"""The manual's reference is current, its links work, and it leaves out nothing that is public."""

import re

from docs.reference import generate
from manual import PAGES
from popduck.inputs.tables import TABLES
from shared_data import ROOT

MANUAL = "\n".join(PAGES.values())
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


def test_every_key_table_and_command_is_named():
    keys = re.findall(r"^key \S*\.(\w+)$", RELEASED, re.MULTILINE)
    tables = re.findall(r"^column (\w+)\.", RELEASED, re.MULTILINE)
    commands = [f"popduck {name}" for name in re.findall(r"^command (\w+)", RELEASED, re.MULTILINE)]
    assert {
        name for name in (*keys, *tables, *TABLES, *commands) if not re.search(rf"\b{name}\b", MANUAL)
    } == set()
