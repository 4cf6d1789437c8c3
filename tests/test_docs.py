"""The manual's examples work, and it leaves out nothing that is public."""

import re
import tomllib

import pytest

import popduck
from popduck.inputs.shipped import DEMO_STUDY
from popduck.inputs.tables import TABLES
from popduck.study import Study
from shared_data import ROOT
from studies import copy_study, rows

PAGES = {file: file.read_text("utf-8") for file in (ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")))}
MANUAL = "\n".join(PAGES.values())


def examples(language):
    """Those of stable populations are for another study than the demo."""
    return [
        pytest.param(code, id=f"{file.stem}-{number}")
        for file, text in PAGES.items()
        for number, code in enumerate(re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL))
        if file.stem != "stable-populations"
    ]


@pytest.mark.parametrize("code", examples("sql"))
def test_sql_has_an_answer(demo, code):
    for statement in filter(str.strip, code.split(";")):
        assert rows(demo, statement)


@pytest.mark.parametrize("code", examples("toml"))
def test_settings_suit_the_demo(tmp_path, code):
    assert Study.model_validate(tomllib.loads(code))
    assert "suspicious" not in popduck.check(copy_study(DEMO_STUDY, tmp_path, code))["severity"]


@pytest.mark.parametrize(
    "code", re.findall(r"```python\n(.*?)```", PAGES[ROOT / "docs/architecture.md"], re.DOTALL)
)
def test_the_architectures_examples_run(code):
    names = {}
    exec(code, names)
    assert {"result", "BUILDERS"} & names.keys()


def test_the_readmes_answer_is_the_demos(demo):
    query, answer = re.search(
        r"```sql\n(.*?)```\s+(\|.*?)\n\n", PAGES[ROOT / "README.md"], re.DOTALL
    ).groups()
    printed = [line.strip("| ").split(" | ") for line in answer.splitlines()[2:]]
    assert printed == [list(map(str, row)) for row in rows(demo, query)]


def test_links_lead_somewhere():
    for file, text in PAGES.items():
        for path, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", text):
            target = (file.parent / path).resolve() if path else file
            assert target.exists(), (file.name, path)
            if anchor:
                headings = re.findall(r"^#+ (.*)", PAGES[target], re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings], (
                    file.name,
                    anchor,
                )


def test_every_key_table_and_command_is_named():
    released = (ROOT / "tests/released/names.txt").read_text("utf-8")
    keys = re.findall(r"^key \S*\.(\w+)$", released, re.MULTILINE)
    tables = re.findall(r"^column (\w+)\.", released, re.MULTILINE)
    commands = [f"popduck {name}" for name in re.findall(r"^command (\w+)", released, re.MULTILINE)]
    assert {
        name for name in (*keys, *tables, *TABLES, *commands) if not re.search(rf"\b{name}\b", MANUAL)
    } == set()
