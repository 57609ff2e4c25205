"""Instrument lists as exchanges and brokers publish them. Every row is made up."""

import asyncio

import pytest

from jpvenue.cli.setup import check
from jpvenue.config.file import ConfigFile
from jpvenue.config.load import load_config
from jpvenue.errors import UsageError
from jpvenue.protocols.fix import codec
from jpvenue.scenario.script import load_script
from tests.support.wire import jpvenue

PRICED = "{file: list.csv, defaults: {reference_price: 1000}}"
ROWS = """
20270129,8101,青空商事,プライム（内国株式）,6050,卸売業,1,TOPIX Core30
20270129,8102,山彦鉄道,プライム（内国株式）,5050,陸運業,2,TOPIX Large70
20270129,8103,若葉製薬,プライム（内国株式）,3250,医薬品,4,TOPIX Mid400
20270129,8104,朝凪海運,スタンダード（内国株式）,5100,海運業,6,TOPIX Small 1
20270129,810A,ＡＢ研究所,グロース（内国株式）,9050,サービス業,-,-
"""
TOKYO = "日付,コード,銘柄名,市場・商品区分,33業種コード,33業種区分,規模コード,規模区分" + ROWS
IN_ENGLISH = (
    "Effective Date,Local Code,Name (English),Section/Products,33 Sector(Code),33 Sector(name),"
    "Size Code (New Index Series),Size (New Index Series)" + ROWS
)
OURS = "symbol,reference_price,lot\n8101,2500,100\n8102,300,100\n"


@pytest.fixture
def warnings():
    return []


@pytest.fixture
def load(tmp_path, warnings):
    def load(text, instruments=PRICED):
        (tmp_path / "list.csv").write_text(text)
        (tmp_path / "venue.yaml").write_text(f"instruments: {instruments}\n")
        return load_config(tmp_path / "venue.yaml", warnings.append).instruments

    return load


def pick(instruments, *keys):
    return [tuple(getattr(each, key) for key in keys) for each in instruments]


def symbols(instruments):
    return [each.symbol for each in instruments]


@pytest.mark.parametrize(
    "text",
    [TOKYO, IN_ENGLISH, TOKYO.replace("規模区分", "備考"), "上場銘柄一覧\nコード,すべて\n" + TOKYO],
    ids=range(4),
)
def test_the_tokyo_list(load, text):
    assert pick(load(text), "symbol", "name", "tick_class", "market", "reference_price") == [
        ("8101", "青空商事", "topix100", "pts", 100_000),
        ("8102", "山彦鉄道", "topix100", "pts", 100_000),
        ("8103", "若葉製薬", "mid400", "pts", 100_000),
        ("8104", "朝凪海運", "other", "pts", 100_000),
        ("810A", "ＡＢ研究所", "other", "pts", 100_000),
    ]


def test_check_names_each_ignored_column_once(load, tmp_path, capsys):
    load(TOKYO)
    check(tmp_path / "venue.yaml")
    printed = capsys.readouterr().err
    counts = [printed.count(label) for label in TOKYO.split("\n")[0].split(",")]
    assert printed.count("\n") == 1
    assert counts[:1] + counts[2:] == [1, 0, 1, 1, 1, 1, 0]


def test_a_reload_keeps_the_warnings(load, tmp_path):
    load(OURS)
    file = ConfigFile(tmp_path / "venue.yaml", load_config(tmp_path / "venue.yaml"))
    load(OURS + "Total,2800,200\n")
    asyncio.run(file.read_again())
    assert ["line 4" in each for each in file.warnings] == [True]


def test_defaults_fill_missing_columns_and_empty_cells(load):
    text = "Code,終値,規模区分\n8101,2500,\n8102,,TOPIX Core30\n8103,－,-\n"
    defaults = "{Reference Price: 700, lot: 10, tick_class: mid400}"
    listed = load(text, f"{{file: list.csv, defaults: {defaults}}}")
    assert pick(listed, "reference_price", "lot", "tick_class") == [
        (250_000, 10, "mid400"),
        (70_000, 10, "topix100"),
        (70_000, 10, "other"),
    ]


@pytest.mark.parametrize(
    ("label", "cell", "key", "value"),
    [
        ("基準値段（円）", '"2,500"', "reference_price", 250_000),
        ("前日終値(1/28)", "2500", "reference_price", 250_000),
        ("Base Price [JPY]", "2.5E+03", "reference_price", 250_000),
        ("上場株式数", "1.5795E+10", "listed_shares", 15_795_000_000),
        ("上場株式数（千株）", '"1,234.567"', "listed_shares", 1_234_567),
        ('"上場株式数\n（単位：百万株）"', "1.5", "listed_shares", 1_500_000),
        ("発行済株式数_千株", "12", "listed_shares", 12_000),
        ("Shares Outstanding (in thousands)", "12", "listed_shares", 12_000),
        ("listed_shares ('000)", "12", "listed_shares", 12_000),
        ("単元株数", "1000株", "lot", 1000),
        ("ISINコード", "JP0000000018", "isin", "JP0000000018"),
        ("銘柄名称", "合計商事", "name", "合計商事"),
        ("Name", "Total", "name", "Total"),
        ("市場", "プライム", "market", "pts"),
        ("Market", "Prime", "market", "pts"),
        ("Market", "Exchange", "market", "exchange"),
        ("終値,基準値段", "10,20", "reference_price", 2000),
        ("基準値段,reference_price", "10,20", "reference_price", 2000),
        ("発行済株式数,上場株式数", "500,400", "listed_shares", 400),
    ],
)
def test_a_column_is_understood(load, label, cell, key, value):
    assert pick(load(f"銘柄コード,{label}\n8101,{cell}\n"), "symbol", key) == [("8101", value)]


@pytest.mark.parametrize(
    ("label", "written", "symbol"),
    [
        ("Code", "81010", "8101"),
        ("Code", "810A0", "810A"),
        ("Code", "81015", "81015"),
        ("Ticker", "8101.0", "8101"),
        ("Ticker", "1E10", "1E10"),
        ("証券コード", "130E", "130E"),
        ("symbol", "8101.0", "8101"),
        ("symbol", "81010", "81010"),
        ("symbol", "SUM", "SUM"),
    ],
)
def test_codes(load, warnings, label, written, symbol):
    assert symbols(load(f"{label}\n{written}\n")) == [symbol]
    assert len(warnings) == (written != symbol)


def test_a_bare_path_keeps_its_meaning(load, warnings):
    text = "symbol,reference_price,lots\n8101.0,2500,\n81020,300,\n"
    assert symbols(load(text, "list.csv")) == ["8101.0", "81020"]
    assert "line 2: took '8101.0' as it is written" in warnings[-1]


@pytest.mark.parametrize(
    "last",
    [
        *(f"{word},2800,200" for word in ("Total", "TOTAL", "Subtotal", "Grand Total", "Sum")),
        *(f"{word},2800,200" for word in ("合計", "計", "総計", "小計", "合　計", "【合計】")),
        *("プライム 計,2800,", "Prime Total,,", ",合計,200", "Total: 2,,", "Count,2,", "2,,"),
        *("2,2800,200", "2件,,", "全2銘柄", "2 rows", "16203,合計,", "END", "以上", "Prime"),
        *("※値段は前日のもの,,", "（注）1.見本,です", "Source: an exchange, a broker, a guess, us"),
    ],
)
def test_totals_and_notes_are_skipped_by_line(load, warnings, last):
    assert symbols(load(f"{OURS}{last}\n")) == ["8101", "8102"]
    assert ["list.csv, line 4: skipped" in each for each in warnings] == [True]


@pytest.mark.parametrize("last", ["Total,32410,,,28500", "合計,5,,プライム", "件数,5", ",5,銘柄数"])
def test_a_total_under_the_code_is_no_code(load, warnings, last):
    assert len(load(f"{TOKYO}{last}\n")) == 5
    assert "line 7: skipped the totals row" in warnings[0]


def test_a_header_in_two_languages(load):
    assert symbols(load("コード,銘柄名\nCode,Name\n8101,青空商事\n")) == ["8101"]


@pytest.mark.parametrize(
    "label", ["sector", "date", "note", "low", "market_cap", "Delisting", "name2", "前日高値", ""]
)
def test_an_unrelated_column_is_ignored(load, warnings, label):
    assert symbols(load(f"{label},symbol\n1,8101\n")) == ["8101"]
    assert [label in each for each in warnings] == [True]


def test_a_number_split_at_its_comma_is_noticed(load, warnings):
    load("symbol,reference_price,note\n8101,300,\n8102,2,500,\n")
    assert "line 3: it has a cell too many; if 2,500 is one number" in warnings[-1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("symbol,referense_price\nA,1", "line 1: .*did you mean reference_price"),
        ("symbol,tick_clas\nA,other", "did you mean tick_class"),
        ("symbol,lots\nA,1", r"did you mean lot\?"),
        ("symbol,nmae\nA,x", "did you mean name"),
        ("symbl,lot\nA,1", "did you mean symbol"),
        ("sector,lot\nA,1", "add symbol"),
        ("symbol,終値,終値\nA,1,2", "'終値' is there twice"),
        ("symbol,終値(1/27),終値(1/28)\nA,1,2", "both give reference_price"),
        ("symbol,終値(USD)\nA,1", "the unit of .* is unknown"),
        ("symbol,上場株式数(単元)\nA,1", "the unit of .* is unknown"),
        ("（単位：千株）\nsymbol,上場株式数\nA,1", "says '千株'"),
        ("symbol,上場株式数\n,（千株）\nA,1", "says '千株'"),
        ("symbol,上場株式数(千株)\nA,0.0001", "line 2: listed_shares"),
        ("symbol,listed_shares\nA,1E+999", "line 2: listed_shares"),
        ("symbol,規模区分\nA,TOPIX Huge", "line 2: tick_class"),
        ("symbol,market\nA,nyse", "line 2: there is no market"),
        ("Code\n8101\n81010", "line 3: the instrument 8101 on pts is there twice"),
        ("Code,終値\n8101,1\n8102;2", "line 3: symbol"),
        ('Code,note\n8101,"a\n8102,b\n', "line 2: .*nothing closes it"),
        ("Code,終値,lot\n8101,1,2\nCode,lot,終値\n8102,2,1", "line 3: a second header"),
    ],
)
def test_a_mistake_in_the_list_is_named(load, text, message):
    with pytest.raises(UsageError, match=message):
        load(text)


@pytest.mark.parametrize(
    ("instruments", "message"),
    [
        ("list.csv", r"^[^|]*no column gives a base price[^|]*defaults[^|]*$"),
        ("{file: list.csv, default: {}}", "did you mean defaults"),
        ("{defaults: {lot: 1}}", "instruments: file is missing"),
        ("{file: list.csv, defaults: {lot: x}}", "venue.yaml, line 1: instruments.defaults.lot"),
        ("{file: list.csv, defaults: {symbol: X}}", "a symbol can have no default"),
        ("{file: list.csv, sheet: A}", "is not a workbook"),
        ("{symbol: X}", "to make a list"),
    ],
)
def test_a_mistake_in_the_config_is_named(load, instruments, message):
    with pytest.raises(UsageError, match=message):
        load(TOKYO, instruments)


def test_mistakes_come_in_one_round(load):
    text = "symbol,lots,tick_clas,reference_price\nA,x,other,1\nB,1,other,0.5\n" + "?,1,,1\n" * 20
    with pytest.raises(UsageError, match=r"lot\?.*tick_class\?.*line 2: lot.*and 14 more$"):
        load(text)


def test_a_scenario_finds_its_list_beside_it(tmp_path):
    (tmp_path / "test.yaml").write_text(f"config: {{instruments: {PRICED}}}\nsteps: [clock: 11:30]")
    instruments = load_script(tmp_path / "test.yaml").config["instruments"]
    assert instruments["file"] == str(tmp_path.resolve() / "list.csv")


def test_a_price_services_list(load, warnings):
    text = "コード,銘柄名（カナ）,銘柄名（漢字）,終値\n"
    text += '8101.T,アオゾラ,青空,2500\n"=""8102""",ヤマビコ,山彦,-\n'
    assert pick(load(text), "symbol", "name") == [("8101", "青空"), ("8102", "山彦")]
    assert any("line 3: has no '終値', so it takes the default" in each for each in warnings)


def test_certify_and_replay_give_the_warnings(load, tmp_path):
    load(OURS + "Total,2800,200\n")
    log = codec.Envelope("FIX.4.2", "X", "Y").frame("D", 1, "20261221-01:00:00", "11=a\x01")
    (tmp_path / "fix.log").write_bytes(log)
    for command in (("certify", "X"), ("replay", tmp_path / "fix.log")):
        result = jpvenue(*command, "--config", tmp_path / "venue.yaml")
        assert result.stderr.count("line 4: skipped") == 1, result.stderr
