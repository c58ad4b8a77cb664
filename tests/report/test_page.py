"""The replay page, in a real headless Chromium."""

import os
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

import premarshal as pm
from tests.helpers import ROOT

NAMES = ("chromium", "chromium-browser", "google-chrome")
BROWSER = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)
MARKUP = "</script><img src=x onerror=alert(1)>"

pytestmark = pytest.mark.skipif(not BROWSER, reason="no Chromium on PATH or in $CHROMIUM")


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    bays = pm.read_all(ROOT / "examples" / "yard.csv", height=4, rows=6)[::-1]
    bays.append(
        pm.Instance(
            "A-10", pm.Bay([[1, 2], [], []], 2, heights=[2, 2, 1], held=[1, 0, 0], buffers=[2])
        )
    )
    bays.append(pm.Instance(MARKUP, pm.Bay([[1, 2]], 2), containers=((MARKUP, "&amp;"),)))
    path = tmp_path_factory.mktemp("page") / "plan.html"
    pm.write(path, bays, pm.solve_many(bays, workers=1))
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER)
        page, faults, requests = browser.new_page(), [], []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        yield page
        browser.close()
    assert (faults, set(requests)) == ([], {path.as_uri()})


def test_it_opens_on_the_yard_in_natural_order(page):
    page.reload()
    expect(page.locator("#bay")).to_be_hidden()
    assert page.locator("#bays td:first-child").all_inner_texts() == [
        MARKUP,
        "A-01",
        "A-03",
        "A-05",
        "A-10",
    ]
    expect(page.locator("#totals")).to_contain_text("5 bays")


def test_rules_and_crane_time_are_shown(page):
    page.click("#bays tr >> nth=4")
    assert [page.locator(f"#bay .{kind}").count() for kind in ("hold", "buffer", "closed")] == [
        1,
        1,
        1,
    ]
    expect(page.locator("#facts")).to_contain_text(
        "crane time 1 min 22 s; accessible: 0 before, 2 after"
    )


def test_it_fits_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 700})
    for target in ("#home", "#bays tr >> nth=1", "#next"):
        page.click(target)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
    expect(page.locator("#position")).to_contain_text("1 /")
    page.set_viewport_size({"width": 1280, "height": 720})


def test_it_prints_a_bay_a_page(page):
    assert len(re.findall(rb"/Type /Page\b", page.pdf())) == 5
    page.emulate_media(media="print")
    assert page.locator("button:visible, #bay:visible").count() == 0
    assert page.locator("#paper tbody tr:visible").count() == 29
    page.emulate_media(media="screen")


def test_stepping_by_mouse_and_keyboard(page):
    page.click("#bays tr >> nth=1")
    total = page.locator("#moves tr").count()
    assert page.locator(".wrong").count() > 0
    for act, step in (
        (lambda: page.click("#next"), 1),
        (lambda: page.keyboard.press("ArrowRight"), 2),
        (lambda: page.keyboard.press("ArrowLeft"), 1),
        (lambda: page.click("#moves tr >> nth=2"), 3),
        (lambda: page.fill("#scrub", "2"), 2),
        (lambda: page.keyboard.press("Home"), 0),
        (lambda: page.keyboard.press("End"), total),
    ):
        act()
        expect(page.locator("#position")).to_have_text(f"{step} / {total}")
    assert page.locator(".wrong").count() == 0


def test_playing(page):
    page.click("#bays tr >> nth=2")
    page.keyboard.press("Space")
    expect(page.locator("#play")).to_have_text("Pause")
    page.wait_for_selector("#moves tr:nth-child(n+2)[aria-current]")
    page.keyboard.press("Home")
    expect(page.locator("#play")).to_have_text("Play")


def test_the_overview_filters_and_text_stays_text(page):
    page.fill("#filter", "infeasible")
    page.click("#bays tr:visible")
    expect(page.locator("#name")).to_have_text(MARKUP)
    expect(page.locator("#remarks")).to_contain_text("single stack")
    assert page.locator("img").count() == 0
    page.fill("#filter", "")
