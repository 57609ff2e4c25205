"""Redraws the README's pictures in docs/. Needs the development packages and chromium."""

import random
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, sync_playwright

from jpvenue.certify.example import driver_command
from jpvenue.resources import ORDER_SYSTEM
from jpvenue.testing import Venue

DOCS = Path(__file__).parents[1] / "docs"


def draw_console(browser: Browser) -> None:
    chance = random.Random(4)
    with Venue() as venue:
        clients = {"buy": venue.fix("START1"), "sell": venue.fix("START2")}
        for count, time in ((6, "12:00"), (22, "14:41:07")):
            for side, lean in (("buy", -10), ("sell", 30)):
                for _ in range(count):
                    price = 100_000 + lean + 10 * chance.randint(-5, 6)
                    clients[side].order("ST01", side, chance.randint(2, 30), price)
            venue.ctl("clock", time=time)
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        page.goto(f"{venue.console_url}#market?symbol=ST01&market=start")
        page.get_by_role("img", name="Supply and demand").wait_for()
        page.screenshot(path=DOCS / "console.png")


def certify_with_a_bug(folder: Path) -> Path:
    """Returns the report on a copy of the example order system that ignores busts."""
    system, report = folder / "order_system", folder / "report.html"
    shutil.copytree(ORDER_SYSTEM, system)
    source = system / "order_system.py"
    source.write_text(source.read_text().replace('if exec_type == "H":', "if False:"))
    with Venue() as venue:
        command = [sys.executable, "-m", "jpvenue", "certify", "BROKER1", "--data", str(venue.data)]
        options = ["--driver", driver_command(venue, "BROKER1", system), "--report", str(report)]
        subprocess.run(command + options, check=False)  # a failed check makes the status 1
    return report


def draw_report(browser: Browser) -> None:
    """The top of the report, down to the end of its second check."""
    page = browser.new_page(viewport={"width": 980, "height": 900}, device_scale_factor=1.5)
    with TemporaryDirectory() as folder:
        page.goto(certify_with_a_bug(Path(folder)).as_uri())
    page.get_by_role("heading", name="To put right").wait_for()
    end = page.locator("details").nth(2).evaluate("check => check.offsetTop")
    page.screenshot(
        path=DOCS / "certification.png", clip={"x": 0, "y": 16, "width": 980, "height": end - 16}
    )


with sync_playwright() as playwright:
    chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    draw_console(chromium)
    draw_report(chromium)
