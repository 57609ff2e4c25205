from datetime import date

import pytest
import xlsxwriter
import xlwt

from jpvenue.config.load import load_config
from jpvenue.errors import UsageError
from jpvenue.markets.start.offline import run_auction

SHARES = [["コード", "銘柄名", "終値"], [8101, "青空商事", 2500]]


def write_xlsx(path, sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy/m/d"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 1, row)
                if "#N/A" in row:
                    sheet.write_formula(at, 1 + row.index("#N/A"), "=NA()", None, "#N/A")


def write_xls(path, sheets):
    book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy/m/d")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for at, row in enumerate(rows):
            for column, value in enumerate(row, 1):
                if value == "#N/A":
                    sheet.row(at).set_cell_error(column, "#N/A!")
                else:
                    sheet.write(at, column, value, *[dated] * isinstance(value, date))
    book.save(path)


either_kind = pytest.mark.parametrize("write", [write_xlsx, write_xls])


def load(path, keys="", warn=print):
    config = path.with_name("venue.yaml")
    config.write_text(f"instruments: {{file: {path.name}, defaults: {{reference_price: 9}}{keys}}}")
    return load_config(config, warn).instruments


@either_kind
def test_a_list_among_titles_totals_and_other_sheets(tmp_path, write):
    rows = [
        ["上場銘柄一覧"],
        [],
        ["コード", "銘柄名", "終値", "上場株式数", "market", "last_trading_date", "attention"],
        [8101, "青空商事", 0.1 * 3 * 1001, 1.5795e10],
        ["1E10", "見本", "-", "1.5795E+10"],
        ["ST01", "見本ビル", 100_000, "", "start", date(2030, 1, 31), True],
        ["合計", "", 100_300.3],
    ]
    write(tmp_path / "list", {"表紙": [["見本"]], "一覧": rows})
    warnings = []
    first, second, token = load(tmp_path / "list", warn=warnings.append)
    assert (first.symbol, first.name, first.reference_price) == ("8101", "青空商事", 30_030)
    assert (second.symbol, second.reference_price) == ("1E10", 900)
    assert first.listed_shares == second.listed_shares == 15_795_000_000
    assert (token.last_trading_date, token.attention) == (date(2030, 1, 31), True)
    assert ("'表紙'" in warnings[0], "sheet 一覧, line 7" in warnings[1]) == (True, True)


@either_kind
def test_an_error_value_is_no_empty_cell(tmp_path, write):
    write(tmp_path / "list", {"A": [*SHARES, [8102, "山彦鉄道", "#N/A"]]})
    with pytest.raises(UsageError, match=r"line 3: reference_price: .*'#"):
        load(tmp_path / "list")


def test_a_formula_that_was_never_calculated_is_no_empty_cell(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "list") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Code", "Close"])
        sheet.write(1, 0, 8101)
        sheet.write_formula(1, 1, "=50*50", None, "")
    with pytest.raises(UsageError, match=r"line 2: reference_price: .*'=50\*50'"):
        load(tmp_path / "list")


def test_of_two_lists_the_config_names_one(tmp_path):
    write_xlsx(tmp_path / "list", {"A": SHARES, "B": [["Code"], [8102]]})
    with pytest.raises(UsageError, match=r"'A', 'B' each have a table.*sheet:"):
        load(tmp_path / "list")
    assert [each.symbol for each in load(tmp_path / "list", ", sheet: B")] == ["8102"]


@either_kind
def test_a_workbook_cut_short(tmp_path, write):
    write(path := tmp_path / "list", {"A": SHARES})
    path.write_bytes(path.read_bytes()[:1500])
    with pytest.raises(UsageError, match="is damaged"):
        load(path)


def test_an_encrypted_workbook(tmp_path):
    write_xls(path := tmp_path / "list", {"A": SHARES})
    # [MS-XLS]: a FilePass record, in place of the InterfaceHdr record, which is as long.
    path.write_bytes(path.read_bytes().replace(b"\xe1\0\2\0\xb0\4", b"\x2f\0\2\0\1\0", 1))
    with pytest.raises(UsageError, match="protected by a password"):
        load(path)


def test_a_cell_in_the_far_corner_does_not_end_the_process(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "list") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "Code")
        sheet.write("XFD100000", "x")
    with pytest.raises(UsageError, match="too large"):
        load(tmp_path / "list")


def test_the_size_limit_is_of_the_unpacked_workbook(tmp_path, monkeypatch):
    write_xlsx(path := tmp_path / "list", {"A": [*SHARES, ["a" * 30_000]]})
    monkeypatch.setenv("JPVENUE_FILE_BYTES", str(path.stat().st_size))
    with pytest.raises(UsageError, match="too large"):
        load(path)


def test_an_auction(tmp_path):
    rows = [["id", "side", "price", "quantity"], [1, "buy", "", 5], [2, "sell", 100_000, 5]]
    write_xlsx(tmp_path / "orders", {"A": rows})
    assert run_auction(tmp_path / "orders", 10_000_000, "real_estate")["fills"] == {"1": 5, "2": 5}
