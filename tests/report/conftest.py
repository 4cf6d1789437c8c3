import shutil

import polars as pl
import pytest
from playwright.sync_api import sync_playwright

import popduck


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def visit(browser):
    """Opens a report. The test fails if the page logs anything, throws, or asks for anything but itself."""
    trouble, pages = [], []

    def open_page(file, place="", width=1280, **options):
        page = browser.new_page(viewport={"width": width, "height": 900}, offline=True, **options)
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", lambda error: trouble.append(error.stack))
        page.on("request", lambda request: request.is_navigation_request() or trouble.append(request.url))
        page.goto(f"{file.as_uri()}#{place}")
        page.wait_for_selector("html.drawn")
        pages.append(page)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert trouble == []


@pytest.fixture(scope="session")
def published(demo_database, tmp_path_factory):
    """The tables of the demo's default export."""
    files = popduck.export(demo_database, tmp_path_factory.mktemp("published"), format="parquet")
    return {file.stem: pl.read_parquet(file) for file in files}


@pytest.fixture(scope="session")
def report(demo_database, tmp_path_factory):
    return popduck.write_report(demo_database, tmp_path_factory.mktemp("report") / "demo.html")
