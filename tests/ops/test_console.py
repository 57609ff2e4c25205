"""The console in real Chromium."""

import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

from jpvenue.testing import FixClient, Venue
from tests.support.wire import PTS, drop, eventually, log_on

MARKUP = "<img src=x onerror=alert(1)>"
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="chromium is not on the PATH")
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=CHROMIUM)
        yield launched
        launched.close()


@contextmanager
def console(browser, venue, **options):
    opened, trouble = browser.new_page(**options), []
    origin = venue.console_url.partition("/?")[0]
    opened.on("pageerror", trouble.append)
    opened.on("dialog", trouble.append)
    opened.on("request", lambda r: r.url.startswith((origin, "data:")) or trouble.append(r.url))
    opened.goto(venue.console_url)
    yield opened
    opened.close()
    assert trouble == []


@pytest.fixture
def page(browser, venue):
    with console(browser, venue) as opened:
        yield opened


def test_the_market_page_follows_the_venue(page, venue):
    expect(page.locator("#clock")).to_contain_text("2026-12-21 10:00:00")
    assert "token" not in page.url
    client = venue.fix("A")
    client.order("7203", "sell", 1200, "2500.5")
    client.order("7203", "buy", 100, 2501)
    expect(page.locator(".ladder tbody tr")).to_have_text("1,1002,500.5")
    expect(page.get_by_role("img", name="Price, trade by trade")).to_be_visible()
    expect(page.get_by_role("button", name="bust…")).to_have_count(1)

    tokens = venue.fix("T")
    tokens.order("TOKEN01", "buy", 15, 1005)
    tokens.order("TOKEN01", "sell", 10, 1001)
    page.get_by_role("cell", name="TOKEN01").click()
    expect(page.get_by_role("img", name="Supply and demand")).to_contain_text("indicative 1,005")
    page.reload()
    page.get_by_role("link", name="Sessions").click()
    expect(page.get_by_role("row").nth(1)).to_contain_text("connected")


def test_a_notice_shows_in_the_list_and_on_its_instrument(page, venue):
    venue.ctl("restrict", "TOKEN01", "market_orders")
    page.get_by_role("cell", name="TOKEN01").click()
    expect(page.get_by_text("from 2026-12-22: market orders barred")).to_be_visible()
    page.get_by_role("link", name="Notices").click()
    expect(page.get_by_role("row", name="TOKEN01")).to_contain_text("market orders barred")
    venue.ctl("clock", time="2026-12-22T10:00:00")
    expect(page.get_by_text("Nothing is announced.")).to_be_visible()


def test_an_action_waits_for_its_confirmation(page, venue):
    page.get_by_role("button", name="halt…").click()
    page.get_by_label("until").first.fill("09:00")
    page.get_by_role("button", name="Review").click()
    page.get_by_role("button", name="Confirm").click()
    expect(page.locator("dialog .error")).to_contain_text("has passed")
    page.get_by_label("until").first.fill("10:30")
    page.get_by_role("button", name="Review").click()
    assert venue.ctl("instrument", symbol="7203")["phase"] == "Open"
    page.get_by_role("button", name="Confirm").click()
    page.get_by_role("button", name="Close").click()
    expect(page.get_by_role("button", name="resume…")).to_be_visible()


def test_markup_in_a_clordid_stays_text_in_its_timeline(page, venue):
    client = venue.fix("B")
    client.replace(client.order("7203", "buy", 100, 2400, {11: MARKUP}), price=9999)
    page.get_by_role("link", name="Logs").click()
    page.get_by_label("ClOrdID").fill(MARKUP)
    page.get_by_role("button", name="Search").click()
    expect(page.locator(".log > tbody > tr")).to_have_count(4)
    expect(page.locator("tr.rejection")).to_contain_text("PRICE_LIMIT")
    page.get_by_role("cell", name="NewOrderSingle").click()
    expect(page.get_by_role("cell", name=MARKUP, exact=True)).to_be_visible()
    assert page.locator("img").count() == 0


def test_another_sites_page_cannot_act(page, venue):
    expect(page.locator("#clock")).to_contain_text("JST")
    api = venue.console_url.partition("?")[0] + "api/halt?symbol=7203"
    other = page.context.request  # with the signed-in browser's cookies, but not the page's token
    assert other.post(api).status == 401
    asked = other.fetch(api, method="OPTIONS", headers={"Origin": "http://localhost:1"})
    assert "access-control-allow-origin" not in asked.headers
    assert venue.ctl("instrument", symbol="7203")["phase"] == "Open"


def test_reports(page, venue):
    client = venue.fix("B")
    for side in ("buy", "sell"):
        client.order("7203", side, 1000, 2500, {1: MARKUP})
    page.get_by_role("link", name="Reports").click()
    expect(page.get_by_text("There is nothing to report")).to_be_visible()
    for name, text in (("market", "2,500,000"), ("surveillance", "self_trade"), ("trades", MARKUP)):
        page.get_by_label("Report").select_option(name)
        expect(page.get_by_role("cell", name=text, exact=True).first).to_be_visible()
    page.get_by_label("participant").fill("P2")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    assert download.value.suggested_filename == "trades-2026-12-21-P2.csv"
    assert download.value.path().read_bytes().startswith(b"\xef\xbb\xbfclearing_participant,")


def test_a_person_is_guided_through_a_plan(page, venue):
    instruction = page.get_by_role("status")
    page.get_by_role("link", name="Certify").click()
    page.get_by_role("button", name="Reset the venue and start").click()
    expect(instruction).to_contain_text("SenderCompID A")
    client = venue.fix("A")
    eventually(lambda: client.drain() or "Send order o1" in instruction.text_content())
    expect(instruction).to_contain_text("buy 300 of 7203 at 2499.8")
    client.order("7203", "buy", 300, "2499.8", {11: MARKUP})
    expect(instruction).to_contain_text(f"What does your system show for o1 (entered as {MARKUP})")
    page.get_by_label("Filled").fill("300")
    page.get_by_label("Open").fill("0")
    page.get_by_role("button", name="Answer").click()
    expect(page.get_by_role("row", name="order_and_cancel")).to_contain_text("failed")
    expect(instruction).to_contain_text("Send order o2")
    page.get_by_role("button", name="Skip this check").click()
    expect(page.get_by_role("row", name="partial_fills")).to_contain_text("not seen")
    expect(instruction).to_contain_text("Send order o3")
    page.get_by_role("button", name="Stop").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the report").click()
    page.goto("about:blank")
    page.set_content(download.value.path().read_text())
    expect(page.locator(".verdict")).to_have_text("Failed")
    expect(page.locator("#order_and_cancel")).to_contain_text(f"11={MARKUP}")
    assert page.locator("img").count() == 0


def test_an_order_is_cancelled_from_the_list_and_the_log_is_paged(page, venue):
    client = venue.fix("B")
    for number in range(60):
        client.order("7203", "buy", 100, 2400, {11: f"order-{number}"})
    page.get_by_role("link", name="Orders", exact=True).click()
    page.get_by_role("button", name="Next").click()
    expect(page.get_by_text("51–60 of 60")).to_be_visible()
    page.get_by_role("row", name="order-59").get_by_role("button", name="cancel…").click()
    page.get_by_role("button", name="Review").click()
    expect(page.locator("dialog")).to_contain_text("B order-59 buy 100 7203 @ 2,400")
    for name in ("Confirm", "Close"):
        page.get_by_role("button", name=name).click()
    assert [(each[11], each[39]) for each in client.drain()] == [("order-59", "4")]
    page.get_by_role("link", name="Logs").click()
    page.get_by_label("Session").fill("B")
    page.get_by_role("button", name="Search").click()
    page.wait_for_url("**session=B")
    page.get_by_role("button", name="Older").first.click()
    expect(page.locator(".log > tbody > tr").last).to_contain_text("#1Logon")


def test_a_japanese_phone_shows_why_a_session_is_out_and_what_waits(browser, venue):
    client = venue.fix("A")
    order_id = client.order("7203", "buy", 100, 2400)[37]
    drop(venue, client)
    venue.fill(order_id)
    with FixClient("A") as forgetful, pytest.raises(ConnectionError):
        log_on(venue, forgetful)
    with console(browser, venue, locale="ja-JP", viewport={"width": 390, "height": 844}) as page:
        page.get_by_role("link", name="セッション").click()
        page.get_by_role("link", name="A", exact=True).click()
        expect(page.get_by_text("通番が小さすぎます")).to_be_visible()
        expect(row := page.locator(".log > tbody > tr")).to_contain_text(
            "#4送信待ちExecutionReport"
        )
        assert row.bounding_box()["height"] < 150
        assert page.evaluate("document.documentElement.scrollWidth") == 390
        page.get_by_role("button", name="English").click()
        expect(page.get_by_role("heading", name="Last refusal")).to_be_visible()


def test_4000_instruments_are_all_reachable_and_a_poll_has_one_page(browser):
    listed = [{"symbol": str(n), "reference_price": 500} for n in range(4000, 8000)]
    listed[3203]["name"] = MARKUP
    with Venue(PTS | {"instruments": listed}) as venue, console(browser, venue) as page:
        venue.ctl("halt", "7999")
        expect(page.get_by_text("1–30 of 4,000")).to_be_visible()
        with page.expect_response("**/looks?*") as poll:
            pass
        assert len(poll.value.body()) < 10_000
        page.get_by_role("button", name="Next").click()
        expect(page.get_by_role("cell", name="4059")).to_be_visible()
        page.get_by_label("Halted").check()
        expect(page.locator(".instruments tbody tr")).to_have_text(["7999Haltedpts500"])
        page.get_by_label("Halted").uncheck()
        page.get_by_label("Find a symbol").fill("７２０３")
        page.get_by_role("cell", name=MARKUP).click()
        expect(page.get_by_role("heading", level=3)).to_have_text(f"7203 {MARKUP}")
        assert page.locator("img").count() == 0
