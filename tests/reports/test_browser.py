"""The pages in headless Chromium."""

import os
import shutil
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
from playwright.sync_api import sync_playwright

from earthbench.solvers import uniform_case
from earthbench.validation import methods, solve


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
    assert len(files) == 14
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


def test_the_first_page_is_short_and_names_no_winner_from_one_test(browser, folder):
    page = browser.new_page(viewport={"width": 1280, "height": 900})
    page.goto((folder / "index.html").as_uri())
    text = page.inner_text("main")
    assert page.evaluate("document.documentElement.scrollHeight") <= 1800
    assert "13 measured tests" in text and "No measured pressure profile" in text
    assert "do not show any method to be better" in text
    assert "closest" not in text and "Cain" in text and "angle of repose" in text
    assert "sides of its box" in text


def opened(browser, own_report, width=1280, **options):
    page = browser.new_page(viewport={"width": width, "height": 800}, **options)
    page.on("pageerror", lambda error: pytest.fail(str(error)))
    page.goto((own_report / "data-mine.html").as_uri())
    page.get_by_text("The results for profile_1").click()
    return page, page.locator("details figure.live").first


def switch(figure, name):
    return figure.locator("label", has=figure.page.get_by_text(name, exact=True))


def is_drawn(figure, name):
    number = switch(figure, name).locator("input").get_attribute("value")
    return figure.locator(f".s{number}").first.is_visible()


@pytest.mark.parametrize("scripts", [True, False])
@pytest.mark.parametrize("width", [1280, 375])
def test_methods_turn_on_and_off(browser, own_report, width, scripts):
    page, figure = opened(browser, own_report, width, java_script_enabled=scripts)
    on = figure.locator("label:has(input:checked) > span").all_inner_texts()
    assert len(on) == 3 and "Coulomb (1776)" in on
    assert not switch(figure, "Rankine (1857) †").is_visible() and not is_drawn(
        figure, "Wang (2000)"
    )
    switch(figure, "Wang (2000)").click()
    assert is_drawn(figure, "Wang (2000)")
    page.keyboard.press("Space")
    assert not is_drawn(figure, "Wang (2000)") and is_drawn(figure, on[0])


@pytest.mark.parametrize("width", [1280, 375])
def test_values_are_read_by_pointer_and_by_keyboard(browser, own_report, width):
    _, figure = opened(browser, own_report, width)
    switch(figure, "Liu et al. (2024)").locator("input").check()
    profile = solve(uniform_case(height=2, unit_weight=17, phi=30, delta=15), "liu").profile

    def depth_read():
        depth = float(figure.locator(".where").inner_text().rpartition("= ")[2])
        shown = float(switch(figure, "Liu et al. (2024)").locator("output").inner_text())
        assert shown == pytest.approx(profile.at(depth)[0], rel=2e-3)
        return depth

    drawing = figure.locator(".drawing")
    drawing.hover(position={"x": 120, "y": drawing.bounding_box()["height"] * 0.45})
    first = depth_read()
    drawing.press("ArrowDown")
    assert 0.8 < first < depth_read() < 1.2
    assert " at " in figure.locator("output.measured").inner_text()


def test_the_keyboard_skips_the_menu_and_stops_at_a_measured_depth(browser, own_report):
    page = browser.new_page()
    page.goto((own_report / "index.html").as_uri())
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert page.evaluate("document.activeElement.tagName") == "MAIN"
    _, figure = opened(browser, own_report)
    depths = []
    for _ in range(8):
        figure.locator(".drawing").press("ArrowDown")
        depths.append(float(figure.locator(".where").inner_text().rpartition("= ")[2]))
    assert pytest.approx(0.2 + 6 * 1.7 / 11, abs=1e-3) in depths


def test_a_phone_keeps_the_method_in_view_in_a_wide_table(browser, folder):
    page = browser.new_page(viewport={"width": 375, "height": 800})
    page.goto((folder / "statistics.html").as_uri())
    wide = page.locator(".table .scroll").first
    assert wide.evaluate("box => (box.scrollLeft = 200)") and wide.evaluate("box => box.scrollLeft")
    assert wide.locator("td").first.bounding_box()["x"] >= 0


def test_predicted_against_measured_has_switches(browser, folder):
    page = browser.new_page()
    page.goto((folder / "statistics.html").as_uri())
    figure = page.locator("figure.live").first
    assert not is_drawn(figure, "Eurocode 7")
    switch(figure, "Eurocode 7").click()
    assert is_drawn(figure, "Eurocode 7")


def test_tables_sort_and_keep_their_first_row(browser, own_report):
    page, _ = opened(browser, own_report)
    table = page.locator("table", has_text="bias (kPa)").first
    button = table.get_by_role("button", name="Sort by bias (kPa)")
    for reverse in (False, True):
        button.press("Enter")
        pinned, *cells = table.locator("td:nth-child(4)").all_inner_texts()
        values = [float(cell.replace("−", "-")) for cell in cells]
        assert pinned == "" and len(values) > 5 and values == sorted(values, reverse=reverse)


def test_print_has_the_chosen_lines_and_no_controls(browser, own_report):
    page, figure = opened(browser, own_report)
    page.emulate_media(media="print")
    assert figure.locator("label:visible").count() == 3 and figure.locator(".drawing").is_visible()
    assert page.locator("input:visible, button:visible, nav:visible").count() == 0


def test_every_equation_is_typeset(browser, folder):
    page = browser.new_page()
    page.goto((folder / "methods.html").as_uri())
    assert page.locator("pre").count() == 0
    assert page.locator(".equation img").count() >= len(methods(numerical=False))
