"""Messages as people paste them: with any separator, wrapped, carried, or cut short."""

import csv
import html
import io
import json
import quopri
import textwrap
from urllib.parse import quote

import pytest

from jpvenue.logs.entries import content_json
from jpvenue.logs.foreign.reader import Found, Unread, messages_in

SEPARATORS = [
    *"\x01|^;,\t ␁☺~#□\ufffd\n\0¦:/",
    *["^A", " | ", "| ", ", ", "<SOH>", "[SOH]", "{SOH}", " SOH ", "<0x01>", "#001", "&#1;", '","'],
    *[r"\x01", r"\001", r"\u0001", r"\\u0001", r"\u2401", "%01", "\r\n", "|\n", "\n  "],
]
HEADER = ["49=DESK", "56=VENUE", "34=7", "52=20261221-01:00:00.000"]


def message(kind, *body):
    """As a list of fields."""
    fields = [f"35={kind}", *HEADER, *body]
    fields = ["8=FIX.4.4", f"9={sum(len(each.encode()) + 1 for each in fields)}", *fields]
    return [*fields, f"10={sum(written(fields, chr(1)).encode()) % 256:03d}"]


def written(fields, separator="|"):
    return "".join(each + "\x01" for each in fields).replace("\x01", separator)


def carrying(value, length=212, data=213):
    return message("n", f"{length}={len(value.encode())}", f"{data}={value}", "1=after")


def read(text):
    return list(messages_in(text.encode().split(b"\n")))


def fields_of(found):
    return [f"{field.tag}={field.value}" for field in found.content.fields]


def whole(text):
    found = read(text)
    assert all(isinstance(each, Found) and not each.problems for each in found), (text, found)
    return [fields_of(each) for each in found]


def shown(text):
    found = (each for each in read(text) if isinstance(each, Found))
    return json.dumps([(f.prefix, f.problems, content_json(f.content)) for f in found])


def cut(text, width, joint="\n"):
    return joint.join(text[at : at + width] for at in range(0, len(text), width))


ORDER = message("D", "11=a-1", "55=7203", "54=1", "38=100", "44=2500", "58=to be worked with care")
CANCEL = message("F", "11=b", "41=a-1", "55=7203", "54=1")
LOGON = message("A", "98=0", "554=QZQZQZQZQZ", "95=10", "96=QZ\x0112=QZQZ", "925=QZ|QZ", "108=30")


@pytest.mark.parametrize("separator", SEPARATORS)
def test_any_separator_even_if_the_next_line_has_another(separator):
    for prefix in ("", "2026-12-21 10:00:01 [in] "):
        text = f"{prefix}{written(ORDER, separator)}\n{written(CANCEL, ';')}\n"
        assert whole(text + written(ORDER, separator).removesuffix(separator)) == [
            ORDER,
            CANCEL,
            ORDER,
        ]


@pytest.mark.parametrize(
    ("separator", "text"),
    [
        (separator, text)
        for separator in SEPARATORS
        for text in ("a{0}b{0}c", "ends{0}", "see{0}44=0{0}twice", "bad{0}10=123{0}x")
        if "\n" not in separator and (separator != "\x01" or "=" not in text)  # else it is a field
    ],
)
def test_a_text_may_hold_the_separator(separator, text):
    fields = message("3", "58=" + text.format(separator), "45=2")
    assert whole(written(fields, separator)) == [fields]


@pytest.mark.parametrize("separator", ["\x01", "|", ","])
def test_the_escapes_of_other_formats_are_undone(separator):
    fields = message("3", '58=say "no", 東京 <b> & a\\b')
    text = written(fields, separator)
    table = io.StringIO()
    csv.writer(table).writerows([["10:00", text, "in"], fields])
    assert whole(table.getvalue()) == [fields] * 2
    for line in (
        json.dumps({"at": 1, "fix": text, "n": 2}),
        json.dumps(text, ensure_ascii=False).replace("=", r"\u003d"),
        repr(text.encode()),
        f"<td>{html.escape(text)}</td>",
        quote(text),
        text.replace("35=3", "\x1b[01;31m\x1b[K35=3\x1b[m\x1b[K"),
        text.replace(" ", "\u00a0"),
        quopri.encodestring(f"See {text}".encode()).decode(),
    ):
        assert whole(line) == [fields]


@pytest.mark.parametrize("separator", ["\x01", "|", "^A", " | ", " ", "\n"])
@pytest.mark.parametrize(
    "fields",
    [
        carrying(written(ORDER, "\x01")),
        carrying(f"<RTRF>{written(ORDER, chr(1))}</RTRF>"),
        carrying(written(carrying(written(ORDER, "\x01")), "\x01")),
        carrying(written(ORDER + CANCEL, "\x01"), 90, 91),
        carrying("a\x0110=000\x01b\x01c", 354, 355),
        carrying("a\x0155=b", 1184, 1185),
        carrying(written(ORDER)),
        message("3", f"58=Garbled: {written(ORDER)}", "45=2"),
    ],
)
def test_a_value_is_whole_whatever_it_holds(separator, fields):
    assert whole(f"{written(fields, separator)}\n{written(CANCEL)}") == [fields, CANCEL]


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_a_value_may_hold_line_breaks(ending):
    fields = carrying(f"<a>{ending}  <b/>{ending}{ending}</a>")
    assert whole(written(fields)) == [fields]


def test_a_carried_message_stays_inside_when_the_sums_are_wrong():
    fields = carrying(written(ORDER, "\x01"))
    fields[1], fields[-1] = "9=5", "10=000"
    for length in (fields[7], "212=5", "212=5000"):
        fields[7] = length
        assert [fields_of(each) for each in read(written(fields))] == [fields]


@pytest.mark.parametrize("separator", ["\x01", "|", "<SOH>", " | ", " "])
@pytest.mark.parametrize(("margin", "end"), [("", ""), ("> ", ""), ("> > ", "\r"), ("", "=")])
def test_a_message_that_is_cut_into_lines_of_any_width_is_joined(separator, margin, end):
    carrier = carrying(written(CANCEL, "\x01"))
    text = "in: " + written(ORDER + carrier + CANCEL, separator)
    for width in range(11, 81, 6):
        mail = f"Hello,\n{margin}{cut(text, width, end + chr(10) + margin)}\n\nRegards"
        assert whole(mail) == [ORDER, carrier, CANCEL]


@pytest.mark.parametrize("separator", ["|", " | ", " "])
@pytest.mark.parametrize("splits_words", [False, True])
def test_a_message_that_is_wrapped_at_its_spaces_is_joined(separator, splits_words):
    for width in range(30, 81):
        text = written(ORDER, separator)
        mail = textwrap.fill(text, width, break_long_words=splits_words)
        assert whole(textwrap.indent(mail, "> ")) == [ORDER]


def test_lines_that_do_not_add_up_are_joined_with_a_doubt():
    [found] = read(cut(written(ORDER).replace("DESK", "X"), 50))
    assert fields_of(found)[-2:] == ORDER[-2:]
    assert found.problems[-1] == "lines 1 to 3 were joined but do not add up: it may be cut short"


@pytest.mark.parametrize("fields", [ORDER, carrying(written(ORDER, "\x01"))])
@pytest.mark.parametrize("between", ["", "\n", "\n10:00:02 link is down\n10:00:03 "])
def test_a_message_that_is_cut_short_says_so_and_spares_the_next(fields, between):
    text = written(fields)
    for end in range(len("8=FIX.4.4|9="), len(text) - 1):
        first, *_, last = read(text[:end] + between + written(CANCEL))
        assert first.problems == ["it has no CheckSum (10): it may be cut short"], end
        assert "link" not in first.content.raw
        assert (fields_of(last), last.problems) == (CANCEL, []), end


@pytest.mark.parametrize("separator", ["\x01", "|", ";", "^A", " "])
def test_a_message_that_lost_its_head_is_accounted_for(separator):
    text = written(CANCEL, separator)
    for start in range(1, text.index("55=")):
        assert len(read(text[start:])) == 1, start
        first, last = read(text[start:] + text)
        assert isinstance(first, Unread) or not first.is_whole
        assert (fields_of(last), last.prefix) == (CANCEL, "")


@pytest.mark.parametrize(
    "line",
    [
        written(ORDER, ""),
        written(ORDER, "")[20:],
        "10:00:01 in: 8=FIX.4.4",
        "10:00:01 in: 8=FIX.4.4|",
        "8=FIX.4",
        "ter|10=123|",
        "35=D",
        "8 = FIX.4.2",
        "８＝ＦＩＸ．４．２｜９＝５｜３５＝０",
        '{"8": "FIX.4.2", "9": "5", "35": "0"}',
        "BeginString=FIX.4.2|BodyLength=5|MsgType=0",
        "8 = FIX.4.2 | 9 = 5 | 35 = 0",
    ],
)
def test_what_cannot_be_decoded_is_counted(line):
    assert read(f"started\n{line}\nstopped") == [Unread(2)]


@pytest.mark.parametrize(
    "line",
    [
        "Created session FIX.4.2:DESK->VENUE",
        "BeginString=FIX.4.2",
        "A message starts with 8=FIX.4.2 and then 9=length",
        "expected 8=FIX.4.4 but got something else",
        "Rejected 35=D with 11=abc because 44=0",
        "Required tag missing: 55=, see the spec",
        "retries=3 timeout=30 host=10.0.0.1 port=9878",
        "latency p50=12 p90=40 p99=110",
        "histogram 1=5, 2=7, 3=9, 4=1",
        "GET /orders?a1=2&b2=3&c3=4 | 200 | 10 ms",
        "2026-12-21 10:00:08",
        "=========",
    ],
)
def test_prose_is_not_taken_for_fix(line):
    assert read(f"{line}\n{line}") == []


@pytest.mark.parametrize("separator", SEPARATORS)
def test_no_separator_exposes_a_password(separator):
    for fields in (LOGON, carrying(written(LOGON, "\x01")), message("3", f"58={written(LOGON)}")):
        text = written(fields, separator)
        for each in (text, text.replace("DESK", "X"), f"554=QZQZ {text}"):
            assert "QZ" not in shown(each), each


@pytest.mark.parametrize("separator", ["|", " ", ""])
def test_no_break_in_a_message_exposes_a_password(separator):
    fields = message("A", "98=0", "554=QZQZQZ", "925=QZQZQZ", "95=6", "96=QZQZQZ", "108=30")
    right = written(fields, separator)
    for text in (right, right.replace("DESK", "X")):
        for at in range(text.index("98="), len(text)):
            head, tail = text[:at], text[at:]
            for joint in ("\n", "=\n", "\n> ", "\n10:00:01 in: "):
                assert "QZ" not in shown(head + joint + tail + right), head + joint + tail
            assert "QZ" not in shown(tail + right) + shown(head + right), at


def test_a_password_that_runs_on_from_another_value_is_hidden():
    for field in ("9=5", "35=D", "11=a", "58=b"):
        text = "8=FIX.4.2|9=5|35=D|11=a|58=b|10=000|"
        assert "QZ" not in shown(text.replace(field, f"{field};554=QZ"))
    assert "QZ" not in shown("8=FIX.4.2|9=5|35=A;554=QZ|108=30925=QZ|95=296=QZ|10=000|")


@pytest.mark.parametrize(
    "line",
    [written(ORDER), "8=FIX.4.2|9=9999999|58=a", "8=FIX.4.2|9=9999999|95=9999|96=a", "8=FIX.4.2"],
)
def test_a_message_is_given_after_a_bounded_look_ahead(line):
    source = iter([line.encode()] * 1000)
    next(messages_in(source))
    assert len(list(source)) > 950


@pytest.mark.parametrize("separator", ["|", " "])
def test_a_cut_message_takes_in_neither_prose_nor_another_ones_fields(separator):
    start = written(ORDER[:7], separator)
    for following in ("WARN rejected order 11=abc", written(CANCEL[2:], separator)):
        assert fields_of(read(f"{start}\n{following}")[0]) == ORDER[:7]


def test_a_long_text_is_joined_when_the_sums_are_wrong():
    fields = message("3", "58=" + "long-" * 60)
    [found] = read(cut(written(fields).replace("DESK", "X"), 72))
    assert fields_of(found)[-2:] == fields[-2:]


@pytest.mark.parametrize(
    "text",
    [
        "1554=QZQZ#001108=30#001",
        "8=FIX.4.4\n9=1\n35=A\n5\n54=QZQZ\n10=000",
        "8=FIX.4.4|9=1|35=A|95=6|96\n=QZQZ8=FIX.4.2|9=5|35=0|10=161|",
    ],
)
def test_what_follows_a_broken_tag_may_be_a_password(text):
    assert "QZ" not in shown(text)
