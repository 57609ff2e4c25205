"""CSV files and workbooks: instrument lists, an auction's orders and margin balances."""

import io
import zipfile
from contextlib import suppress
from datetime import date
from types import SimpleNamespace
from typing import Any

from jpvenue.config.load import config_from
from jpvenue.core.reference import Participant
from jpvenue.errors import UsageError
from jpvenue.inputs.files import WORKBOOK_MARKS, decode
from jpvenue.markets.start.offline import run_auction
from jpvenue.posttrade.margin_import import read_balances
from scripts.fuzzing.target import Target, scratch_file

_DAY = SimpleNamespace(
    participants={"P": Participant("P", margin=True)}, instruments={("pts", "A")}
)
_HISTORY: Any = SimpleNamespace(digests={}, days=[date(2026, 12, 21)], outline=lambda day: _DAY)


def csv_files(data: bytes) -> None:
    if data.startswith(WORKBOOK_MARKS):  # each reading of which takes a process
        return
    with suppress(UsageError):
        _read_instruments(data)
    with suppress(UsageError):
        run_auction(scratch_file("table", data), 100_000, "real_estate")
    with suppress(UsageError):
        assert read_balances(decode(data, "balances"), "balances", _HISTORY)


def workbook(data: bytes) -> None:
    """A whole file, or else the rows of a sheet, since a mutated archive rarely unpacks."""
    try:
        _read_instruments(data if data.startswith(WORKBOOK_MARKS) else _xlsx(data))
    except UsageError as error:
        if "cannot be read" in str(error):
            raise AssertionError("the reading process ended with an exception") from error


def _read_instruments(data: bytes) -> None:
    path = scratch_file("table", data)
    listed = {"file": path.name, "defaults": {"reference_price": "9"}}
    config = config_from({"instruments": listed if len(data) % 2 else path.name}, path)
    assert all(instrument.symbol for instrument in config.instruments)


def _xlsx(rows: bytes) -> bytes:
    schema = b"http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = b'<Relationships><Relationship Id="r" Type="%b/%b" Target="%b"/></Relationships>'
    parts = {
        "_rels/.rels": link % (schema, b"officeDocument", b"xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": link % (schema, b"worksheet", b"worksheets/1.xml"),
        "xl/workbook.xml": b'<workbook xmlns:r="%b"><sheets><sheet name="A" r:id="r"/></sheets>'
        b"</workbook>" % schema,
        "xl/worksheets/1.xml": b"<worksheet><sheetData>%b</sheetData></worksheet>" % rows,
    }
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return file.getvalue()


_LIST = """\
上場銘柄一覧
日付,コード,銘柄名,市場・商品区分,終値(円),上場株式数(千株),売買単位
2026/12/18,81010,青空商事,プライム,"2,500",1.5795E+4,100
2026/12/18,130A,"山彦,鉄道",グロース,１０００,5,100
合計,2件
※ 見本
"""
_TOKENS = b"""\
symbol;market;kind;coupon_percent;issue_price;coupon_dates;issue_date;maturity
B;start;bond;1;99;03-24;2026-03-24;2029-03-24
"""
_TABLES = [
    *(_LIST.encode(encoding) for encoding in ("utf-8-sig", "cp932", "utf-16")),
    _TOKENS,
    b"Ticker\tName\tClose\tLot\n7203.T\tA\t2500.0\t100\n6758\tB\t90\t1\nTotal\t2\n",
    b'id,side,price,quantity\na,buy,"1,001",5\nb,sell,,5\n',
    b"date,participant,symbol,kind,buy_balance,sell_balance\n2026-12-21,P,A,negotiable,3,4\n",
]
_ROWS = (
    b'<row r="1"><c r="A1" t="str"><v>code</v></c><c r="B1" t="str"><v>close</v></c></row>'
    b'<row r="2"><c r="A2"><v>8101</v></c><c r="B2"><v>300.30000000000007</v></c></row>'
)
_FORMULAS = (
    b'<row r="3"><c r="A3" t="d"><v>2026-12-21T00:00:00</v></c><c r="B3" t="e"><v>#N/A</v></c>'
    b'</row><row r="4"><c r="A4" t="b"><v>1</v></c><c r="B4"><f>B2*2</f></c></row>'
)

CSV_FILES = Target(csv_files, _TABLES, 500)
WORKBOOKS = Target(workbook, [_ROWS, _ROWS + _FORMULAS, _xlsx(_ROWS)], 5)
