"""Redraws docs/console.png. Needs the development packages and chromium."""

import random
import shutil
from pathlib import Path

from playwright.sync_api import sync_playwright

from jpvenue.testing import Venue

chance = random.Random(4)
with Venue() as venue, sync_playwright() as playwright:
    clients = {"buy": venue.fix("START1"), "sell": venue.fix("START2")}
    for count, time in ((6, "12:00"), (22, "14:41:07")):
        for side, lean in (("buy", -10), ("sell", 30)):
            for _ in range(count):
                price = 100_000 + lean + 10 * chance.randint(-5, 6)
                clients[side].order("ST01", side, chance.randint(2, 30), price)
        venue.ctl("clock", time=time)
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.goto(f"{venue.console_url}#market?symbol=ST01&market=start")
    page.get_by_role("img", name="Supply and demand").wait_for()
    page.screenshot(path=Path(__file__).parents[1] / "docs" / "console.png")
