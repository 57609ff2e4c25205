from datetime import date

import pytest

from jpvenue.config.load import load_config
from jpvenue.errors import UsageError
from jpvenue.inputs.nodes import shown
from jpvenue.markets.start.offline import run_auction
from jpvenue.posttrade.margin_import import read_balances
from jpvenue.scenario.script import load_script

CLEAN = "id,side,price,quantity\n注文1,buy,100100,1200\no2,sell,100100,1000\n"
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp932"]


def auction(tmp_path, text, encoding="utf-8"):
    (tmp_path / "orders.csv").write_bytes(text.encode(encoding))
    result = run_auction(tmp_path / "orders.csv", 10_000_000, "real_estate")
    return result["price"], result["fills"]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace(",", "\t").replace("100100", "100,100"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace("id,side", " ID , Side ").replace(",buy,", ", BUY ,"),
        "注文一覧,,,\n\n" + CLEAN.replace("\no2", "\n,,,\n\no2"),
        CLEAN.replace("100100", '"100,100"').replace("1200", "1200.0"),
        CLEAN.replace("100100", "１００１００").replace("price", "ｐｒｉｃｅ"),
        CLEAN.replace("buy", "買").replace("sell", "売"),
    ],
    ids=range(8),
)
def test_csv(tmp_path, text, encoding):
    assert auction(tmp_path, text, encoding) == ("100100", {"注文1": 1000, "o2": 1000})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("100100", "100,100"), "line 2: .*quote a number that has commas"),
        (CLEAN.replace("1200", "1.200"), "line 2: quantity: .*no decimal point"),
        (CLEAN.replace(",", ";").replace("100100", "99,95"), "line 2: price"),
        (CLEAN.replace("side", "way"), "add side"),
        ("PK\x03\x04", "save it as CSV"),
    ],
    ids=range(5),
)
def test_what_is_ambiguous_is_named(tmp_path, text, message):
    with pytest.raises(UsageError, match=message):
        auction(tmp_path, text)


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_yaml(tmp_path, encoding):
    config = (
        "# 設定\r\nClock: {mode: Manual, start: 2026/12/21 9:30}\r\ninstruments:\r\n"
        "  - symbol: ７２０３\r\n    market: START\r\n    reference_price: 100,100\r\n"
        "    first_trading_date: 2026/12/21\r\n"
        "  - {symbol: 0123, market: start, kind: bond, reference_price: 99.95}\r\n"
    )
    scenario = (
        "steps:\r\n  - clock: 11:30\r\n"
        "  - order: {session: A, id: 1, side: 買, quantity: '1,200', symbol: 0123,"
        " price: ９９.９５}"
    )
    for name, text in (("venue.yaml", config), ("test.yaml", scenario)):
        (tmp_path / name).write_bytes(text.encode(encoding))
    loaded = load_config(tmp_path / "venue.yaml")
    first, second = loaded.instruments
    assert (first.symbol, first.reference_price, first.first_trading_date) == (
        "7203",
        10_010_000,
        date(2026, 12, 21),
    )
    assert (second.symbol, second.reference_price, loaded.clock.start.hour) == ("0123", 9995, 9)
    (_, move), (_, enter) = load_script(tmp_path / "test.yaml").steps
    order = enter.order
    assert (move.clock, order.side, order.symbol, order.quantity, order.price) == (
        "11:30",
        "buy",
        "0123",
        "1200",
        "99.95",
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("clock:\n\tmode: manual\n", "line 2: .*spaces, not tabs"),
        ("instruments: [{symbol: X, reference_price: 100,100}]", "quote a number with commas"),
        ("comp_id:\xa0A\ndurability: disk\n", "no-break space"),
        ("comp_id: A\ncomp_id: B\n", "line 2: 'comp_id' is given twice"),
    ],
)
def test_yamls_traps_are_named(tmp_path, text, message):
    (tmp_path / "venue.yaml").write_text(text)
    with pytest.raises(UsageError, match=message):
        load_config(tmp_path / "venue.yaml")


@pytest.mark.parametrize("last", ["Total,,,2200", "合計,buy,,1200", "2件", "※見本です"])
def test_a_totals_row_is_no_order(tmp_path, last):
    (tmp_path / "orders.csv").write_text(CLEAN + last)
    warnings = []
    result = run_auction(tmp_path / "orders.csv", 10_000_000, "real_estate", warnings.append)
    assert result["fills"] == {"注文1": 1000, "o2": 1000}
    assert ["line 4: skipped" in each for each in warnings] == [True]


@pytest.mark.parametrize("name", ["total-1", "All", "1", "※1", "#2"])
def test_an_order_may_have_an_odd_id(tmp_path, name):
    assert auction(tmp_path, CLEAN.replace("o2", name))[1] == {"注文1": 1000, name: 1000}


def test_a_totals_row_of_margin_balances_is_refused_by_line():
    text = "date,participant,symbol,kind,buy_balance,sell_balance\n"
    text += "2026-12-21,P1,7203,standardized,5,3\n合計,,,,5,3\n"
    with pytest.raises(UsageError, match="line 3: the totals row '合計'"):
        read_balances(text, "balances.csv", None)


@pytest.mark.parametrize(
    ("value", "quoted"),
    [
        ("100@2500", "100@2500"),
        ("100 @ 2,500.5", "100 @ 2,500.5"),
        ("secret@example.com", "***@example.com"),
        ("nats://me:s3@c/ret@host:4222", "nats://***@host:4222"),
        ("nats://token@host", "nats://***@host"),
        ("me:secret@host", "***@host"),
        ("secret@127.0.0.1", "***@127.0.0.1"),
    ],
)
def test_only_an_addresss_password_is_masked(value, quoted):
    assert shown(value) == repr(quoted)
