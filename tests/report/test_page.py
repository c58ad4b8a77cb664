"""The page, in a real headless Chromium."""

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
def opened(tmp_path_factory):
    """Open the page for some bays. No script may fail, and nothing else may be fetched."""
    faults, requests, files = [], set(), set()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER)

        def page_for(bays, results):
            pm.write(path := tmp_path_factory.mktemp("page") / "plan.html", bays, results)
            page = browser.new_page()
            page.on("pageerror", lambda error: faults.append(error))
            page.on("request", lambda request: requests.add(request.url))
            page.goto(path.as_uri())
            files.add(path.as_uri())
            return page

        yield page_for
        browser.close()
    assert (faults, requests) == ([], files)


@pytest.fixture(scope="module")
def page(opened):
    bays = pm.read_all(ROOT / "examples" / "yard.csv", height=4, rows=6)[::-1]
    ruled = pm.Bay([[1, 2], [], []], 2, heights=[2, 2, 1], held=[1, 0, 0], buffers=[2])
    bays.append(pm.Instance("A-10", ruled))
    bays.append(pm.Instance(MARKUP, pm.Bay([[1, 2]], 2), containers=((MARKUP, "&amp;"),)))
    return opened(bays, pm.solve_many(bays, workers=1, time_limit=None))


@pytest.fixture(scope="module")
def night(opened):
    """A shift in two blocks, and its page."""
    settings = pm.read_settings(ROOT / "examples" / "settings.toml")
    bays = pm.read_all(ROOT / "examples" / "export.csv", **settings.reading, bays="?-0*")
    shift = pm.plan_shift(bays, 1000, until="2027-03-03", workers=1, time_limit=None)
    return shift, opened(bays, shift)


def test_a_shift_opens_on_what_it_saves(night):
    shift, page = night
    before, visited = shift.rehandles_before, sum(bool(r.moves) for r in shift.results)
    expect(page.locator("#totals")).to_contain_text(f"save {before - shift.rehandles} of {before} ")
    for when, count in (("before", before), ("after", shift.rehandles)):
        assert sum(int(n or 0) for n in page.locator(f".{when} span").all_inner_texts()) == count
    assert [page.locator(s).count() for s in (".block", "#curve polyline")] == [2, 2]
    assert (
        page.locator(".after .visited").count() == page.locator("#bays tr").count() == visited < 7
    )


def test_a_colour_is_one_date_in_every_bay(night):
    _, page = night
    pairs, legends = set(), set()
    for number in range(7):
        page.locator(".before .column").nth(number).click()
        boxes = "[...document.querySelectorAll('#bay .box')]"
        titles = page.evaluate(
            f"{boxes}.map(b => [b.firstChild.textContent, b.children[1].getAttribute('fill')])"
        )
        pairs |= {(re.search(r"2027\S+", title)[0], fill) for title, fill in titles}
        legends.add(page.inner_text("#legend"))
        page.click("#home")
    assert len(pairs) == len({day for day, _ in pairs}) == len({fill for _, fill in pairs}) == 5
    assert len(legends) > 1
    assert "2027-03-02 06:00" in "".join(legends)


def test_a_driver_can_read_it_on_a_phone_and_on_paper(night):
    shift, page = night
    page.set_viewport_size({"width": 360, "height": 700})
    page.click("#bays tr >> nth=0")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.locator("#bay .serial").first.bounding_box()["width"] > 42  # for seven digits
    assert len(re.findall(rb"/Type /Page\b", page.pdf())) == sum(
        bool(r.moves) for r in shift.results
    )
    page.emulate_media(media="print")
    sheet = page.locator("#paper section").first
    assert re.search(
        r"(?s)From export.csv; order made 2\d\d\d-.* ft\s+2027.* / ", sheet.inner_text()
    )
    assert sheet.locator("svg").count() == 2
    page.emulate_media(media="screen")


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
    expect(page.locator("#totals")).to_have_text(
        "29 moves in 4 bays take 50 min 21 s and save 20 of 21 rehandles."
    )
    expect(page.locator("#yard-details")).to_have_text("5 bays: 4 optimal, 1 infeasible.")


def test_rules_and_crane_time_are_shown(page):
    page.click("#bays tr >> nth=4")
    assert [page.locator(f"#bay .{kind}").count() for kind in ("hold", "buffer", "closed")] == [
        1,
        1,
        1,
    ]
    expect(page.locator("#facts")).to_contain_text("1 move takes 1 min 22 s and saves 1 of 1")


def test_it_fits_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 700})
    for target in ("#home", "#bays tr >> nth=1", "#next"):
        page.click(target)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
    expect(page.locator("#position")).to_contain_text("1 /")
    page.set_viewport_size({"width": 1280, "height": 720})


def test_it_prints_a_page_for_each_bay_with_moves(page):
    assert len(re.findall(rb"/Type /Page\b", page.pdf())) == 4
    page.emulate_media(media="print")
    assert page.locator("button:visible, #bay:visible").count() == 0
    assert page.locator("#paper tbody tr:visible").count() == 29
    page.emulate_media(media="screen")


def test_stepping_by_mouse_and_keyboard(page):
    page.click("#bays tr >> nth=1")
    total = page.locator("#moves tr").count()
    assert page.locator("#bay .wrong").count() > 0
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
    assert page.locator("#bay .wrong").count() == 0


def test_playing(page):
    page.click("#bays tr >> nth=2")
    page.clock.install(time=0)
    page.clock.pause_at(3600)
    page.keyboard.press("Space")
    page.clock.run_for(2000)
    expect(page.locator("#play")).to_have_text("Pause")
    expect(page.locator("#moves tr:nth-child(n+2)[aria-current]")).to_have_count(1)
    page.keyboard.press("Home")
    expect(page.locator("#play")).to_have_text("Play")


def test_the_overview_filters_and_text_stays_text(page):
    page.fill("#filter", "infeasible")
    page.click("#bays tr:visible")
    expect(page.locator("#name")).to_have_text(MARKUP)
    expect(page.locator("#remarks")).to_contain_text("single stack")
    assert page.locator("img").count() == 0
    page.fill("#filter", "")
