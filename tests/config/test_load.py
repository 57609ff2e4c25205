import pytest

from jpvenue.config.load import load_config
from jpvenue.errors import UsageError

BASE = "participants:\n  - {id: P1}\n"


def load(tmp_path, text):
    (tmp_path / "venue.yaml").write_text(BASE + text)
    return load_config(tmp_path / "venue.yaml")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("durabilty: disk", "line 3: unknown key 'durabilty'; did you mean durability"),
        ("listen: {fix: 70000}", r"line 3: listen.fix: expected a number from 0 to 65,535"),
        ("listen: {fix: 9000, http: 9000}", "share the port 9000"),
        ("clock: {mode: fast}", "one of real, running, manual"),
        ("sessions:\n  - {id: A, participant: P2}", "line 4: there is no participant P2"),
        ("sessions:\n  - {id: A}", "line 4: .*needs a participant"),
        ("sessions:\n  - {id: A, participant: P1, market: nyse}", "line 4: there is no market"),
        (
            "sessions:\n" + "  - {id: A, participant: P1}\n" * 2,
            "line 5: the session A is there twice",
        ),
        ("instruments:\n  - {symbol: X}", "line 4: X needs a reference_price"),
        ("instruments:\n  - {symbol: X, reference_price: 1.234}", "at most two decimals"),
        ("instruments: missing.csv", "missing.csv: cannot be read"),
        ("  - {id: P2, clears_through: P9}", "line 3: there is no participant P9"),
        ("comp_id: [", "not valid YAML"),
    ],
)
def test_a_mistake_is_named(tmp_path, text, message):
    with pytest.raises(UsageError, match=message):
        load(tmp_path, text + "\n")


def test_yaml_makes_no_guesses(tmp_path):
    config = load(
        tmp_path,
        "sessions: [{id: NO, participant: P1, password: 0123}]\n"
        "instruments:\n"
        "  - {symbol: 0123, reference_price: 1000.3}\n"
        "  - {symbol: 1E10, reference_price: 100}\n",
    )
    assert (config.sessions[0].id, config.sessions[0].password) == ("NO", "0123")
    assert [(i.symbol, i.reference_price) for i in config.instruments] == [
        ("0123", 100030),
        ("1E10", 10000),
    ]


def test_instruments_from_a_csv_file(tmp_path):
    (tmp_path / "list.csv").write_text("symbol,reference_price,lot\n7203,2500,\n130A,500,x\n")
    with pytest.raises(UsageError, match=r"list.csv, line 3: lot: expected a number"):
        load(tmp_path, "instruments: list.csv\n")
    (tmp_path / "list.csv").write_text("symbol,reference_price,lot\n7203,2500,\n130A,500,10\n")
    instruments = load(tmp_path, "instruments: list.csv\n").instruments
    assert [(each.symbol, each.lot) for each in instruments] == [("7203", None), ("130A", 10)]


def test_a_udp_port_may_have_a_tcp_ports_number(tmp_path):
    """The system can pick such a pair for two zeros, and a test venue then starts again on it."""
    listen = load(tmp_path, "listen: {start_itch: 9000, mold_request: 9000}\n").listen
    assert listen.ports() == {"start_itch": 9000, "mold_request": 9000}


@pytest.mark.parametrize(
    ("written", "version"),
    [
        ("4.4", "4.4"),
        ('"4.2"', "4.2"),
        ("FIX.4.4", "4.4"),
        ("5.0 sp2", "5.0SP2"),
        ("５.０SP２", "5.0SP2"),
    ],
)
def test_a_fix_version_as_people_write_it(tmp_path, written, version):
    config = load(tmp_path, f"sessions: [{{id: A, participant: P1, fix_version: {written}}}]\n")
    assert config.sessions[0].fix_version == version


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("participant: P1, fix_version: 5.0", "expected one of 4.2, 4.4, 5.0SP2, not"),
        ("participant: P1, fix_version: 4.4, dialect: odx_strict", "odx_strict is FIX 4.2 only"),
        ("participant: P1, protocol: ouch, fix_version: 4.4", "fix_version is for a FIX session"),
        ("participant: P1, protocol: market_data", "has a market, and no participant"),
        ("protocol: market_data, market: stat", "no market stat; did you mean start"),
        ("protocol: market_data, dialect: odx_strict", "odx_strict has no market data"),
    ],
)
def test_a_session_that_cannot_be_says_why(tmp_path, keys, message):
    with pytest.raises(UsageError, match=f"line 3: .*{message}"):
        load(tmp_path, f"sessions: [{{id: A, {keys}}}]\n")
