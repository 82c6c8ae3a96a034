"""The pages in headless Chromium."""

import os
import shutil
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
from playwright.sync_api import sync_playwright

from earthbench.validation import methods


@pytest.fixture(scope="module")
def browser():
    found = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if found is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=found, args=["--disable-background-networking"]
        )


@pytest.fixture
def folder(shipped_report):
    return shipped_report


@pytest.mark.parametrize("width", [1280, 375])
def test_pages_are_whole_and_offline(browser, folder, width):
    page, requests, links, anchors = (
        browser.new_page(viewport={"width": width, "height": 800}),
        [],
        set(),
        set(),
    )
    page.on("request", lambda request: requests.append(request.url))
    files = sorted(folder.glob("*.html"))
    assert len(files) == 9
    for file in files:
        page.goto(file.as_uri())
        page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
        assert (
            page.evaluate("[...document.images].filter(i => !i.naturalWidth).map(i => i.src)") == []
        )
        assert page.evaluate("document.documentElement.scrollWidth") <= width, file.name
        assert not {"nan", "None", "inf", "nan%"} & set(page.inner_text("main").split()), file.name
        links.update(page.evaluate("[...document.links].map(a => a.href)"))
        anchors.update(
            (file, name)
            for name in page.evaluate("[...document.querySelectorAll('[id]')].map(e => e.id)")
        )
    assert all(url.startswith(("file:", "data:")) for url in requests)
    for link in map(urlsplit, links):
        target = Path(url2pathname(link.path))
        assert link.scheme == "file" and target.is_file(), link
        assert not link.fragment or (target, unquote(link.fragment)) in anchors, link


def test_first_screen_holds_the_answer_and_its_figure(browser, folder):
    page = browser.new_page(viewport={"width": 1280, "height": 800})
    page.goto((folder / "index.html").as_uri())
    box = page.locator(".beside").bounding_box()
    assert box["y"] + box["height"] <= 800 and page.locator(".beside img").count() == 1
    assert "14 measured tests" in page.inner_text(".beside")
    assert "No measured pressure profile" in page.inner_text("main")


def test_every_equation_is_typeset(browser, folder):
    page = browser.new_page()
    page.goto((folder / "methods.html").as_uri())
    assert page.locator("pre").count() == 0
    assert page.locator(".equation img").count() >= len(methods(numerical=False))
