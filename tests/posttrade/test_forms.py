"""A report as CSV, JSON and aligned text, on more rows than are written at one time."""

import csv
import io
import json
import random

import pytest

from jpvenue.cli import escape_what_cannot_be_encoded
from jpvenue.cli.columns import aligned
from jpvenue.cli.output import print_table
from jpvenue.posttrade.csv_text import as_csv
from jpvenue.posttrade.tables import Report, Table, as_json

AWKWARD = ['a"b', "a,b", "a\nb", "a\r", "口座", "%s", "", "a=1", None, -5]
FORMULAS = ["=1+1", "+1", "-1", "@A1", "＝1", "＋1", "－1", "＠1", " =1", "\u3000=1", "\n=1"]
FORMULAS += ["\ta", "\ra", '=T("a","b")']


def read_csv(report):
    text = "".join(as_csv(report))
    assert text.startswith("\ufeff")
    return list(csv.reader(io.StringIO(text[1:], newline=""), strict=True))


def rows_with(cell, seed):
    """Ordinary rows, with this cell somewhere among them."""
    chance = random.Random(seed)
    rows = [[number, f"order-{number}", chance.choice(["x", None])] for number in range(2500)]
    chance.choice(rows)[chance.randrange(3)] = cell
    return list(map(tuple, rows))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("cell", AWKWARD)
def test_csv_and_json_give_back_every_cell(cell, seed):
    table = Table("a b c", rows_with(cell, seed))
    report = Report({"report": "x"}, {"rows": table})
    texts = [["" if each is None else str(each) for each in row] for row in table.rows]
    assert read_csv(report) == [["a", "b", "c"], *texts]
    assert json.loads("".join(as_json(report))) == {"report": "x", "rows": list(table.records())}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("formula", FORMULAS)
def test_no_formula_is_left_to_run(formula, seed):
    rows = read_csv(Report({}, {"rows": Table("a b c", rows_with(formula, seed))}))
    cells = {cell for row in rows for cell in row}
    assert (formula in cells, f"'{formula}" in cells) == (False, True)


def test_tables_share_a_csv_header_whatever_the_order_of_their_columns():
    tables = {"one": Table("a b", [(1, 2)]), "none": Table("a"), "two": Table("c a", [(3, 4)])}
    assert "".join(as_csv(Report({}, tables))) == ("\ufeffrecord,a,b,c\r\none,1,2,\r\ntwo,4,,3\r\n")


def test_columns_fit_their_widest_cell_wherever_it_comes():
    rows = [(1, "2500.5", "a", None)] * 1500 + [(-1000, None, "\x1b[2J", "far")]
    lines = "".join(aligned(["id", "bid_price", "by", "to"], rows, "  ")).splitlines()
    assert len(lines) == 1502
    assert lines[:2] + lines[-1:] == [
        "     ID  BID PRICE  BY       TO",
        "      1     2500.5  a        -",
        "  -1000          -  \\x1b[2J  far",
    ]


def test_a_full_width_character_takes_two_places():
    rows = [("青空　商事", 1, True), ("ｱｵｿﾞﾗ", 20, False), (None, 3, None), ("abc", 4, True)]
    assert "".join(aligned(["name", "id", "on"], rows)).splitlines() == [
        "NAME        ID  ON",
        "青空　商事   1  yes",
        "ｱｵｿﾞﾗ       20  no",
        "-            3  -",
        "abc          4  yes",
    ]


def test_a_name_is_escaped_where_the_locale_lacks_its_characters(monkeypatch):
    monkeypatch.setattr("sys.stdout", out := io.TextIOWrapper(io.BytesIO(), "ascii"))
    escape_what_cannot_be_encoded()
    print_table([{"name": "青"}])
    out.seek(0)
    assert out.read().split() == ["NAME", "\\u9752"]
