"""The manual's pictures of the page: the overview of a shift, and one bay during its replay."""

import argparse
import os
import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import premarshal as pm

_ROOT = Path(__file__).parent.parent


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    yard = pm.read_all(_ROOT / "examples" / "export.csv", height=5, rows=6)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        pm.write(path := Path(folder, "plan.html"), yard, pm.plan_shift(yard, 3 * 3600))
        chromium = os.environ.get("CHROMIUM") or shutil.which("chromium")
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": 1280, "height": 760}, reduced_motion="reduce")
        page.goto(path.as_uri())
        page.screenshot(path=_ROOT / "docs" / "shift.png")
        page.click("#bays tr >> nth=1")
        page.click("#moves tr >> nth=1")
        page.screenshot(path=_ROOT / "docs" / "replay.png")


if __name__ == "__main__":
    main()
