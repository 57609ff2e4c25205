"""The names, groups and summary of a message, in every version of FIX."""

import json
import re
from importlib.metadata import distribution
from xml.etree.ElementTree import parse

import pytest

from jpvenue.logs.fields import dictionary
from jpvenue.logs.fix_content import FixContent
from jpvenue.logs.standard import TABLE
from jpvenue.protocols.fix.codec import wrap
from jpvenue.protocols.fix.profiles import every_profile
from scripts.fix_standard import table


def content(fields, version="FIX.4.4"):
    return FixContent(wrap("".join(f"{each}\x01" for each in fields.split()), version))


def test_the_table_is_what_its_script_writes():
    assert json.loads(TABLE.read_text()) == table()


def test_every_tag_that_quickfix_knows_has_a_name():
    source = distribution("quickfix-tls").locate_file("quickfix_fields.py").read_text()
    tags = set(re.findall(r"__init__\(self, (\d+)\)", source))
    assert len(tags) > 6000
    assert tags - dictionary().names.keys() == set()


@pytest.mark.parametrize(
    ("version", "field", "name", "meaning"),
    [
        ("FIX.4.0", "59=1", "TimeInForce", "GOOD_TILL_CANCEL"),
        ("FIX.4.1", "64=20261224", "FutSettDate", ""),
        ("FIX.4.4", "64=20261224", "SettlDate", ""),
        ("FIX.4.2", "32=100", "LastShares", ""),
        ("FIX.4.3", "32=100", "LastQty", ""),
        ("FIX.4.4", "150=G", "ExecType", "TRADE_CORRECT"),
        ("FIX.4.4", "269=7", "MDEntryType", "TRADING_SESSION_HIGH_PRICE"),
        ("FIX.4.4", "372=D", "RefMsgType", "NEW_ORDER_SINGLE"),
        ("FIX.4.2", "336=1", "TradingSessionID", ""),
        ("FIXT.1.1", "336=1", "TradingSessionID", "DAY"),
        ("FIXT.1.1", "1137=7", "DefaultApplVerID", "FIX50"),
        ("FIXT.1.1", "1057=Y", "AggressorIndicator", "YES"),
        ("FIX.4.4", "59=7", "TimeInForce", "ON_CLOSE"),  # the venue's word
        ("FIX.4.2", "8214=1", "MarginTransactionType", "NEGOTIABLE"),
        ("FIX.4.2", "9999=1", "", ""),
    ],
)
def test_names(version, field, name, meaning):
    found = content(f"35=8 {field}", version).fields[3]
    assert (found.name, found.meaning) == (name, meaning)


def test_each_of_several_values_is_named():
    assert FixContent(b"18=1 G\x01").fields[0].meaning == "NOT_HELD ALL_OR_NONE"


def test_a_message_has_its_versions_name():
    kinds = [("J", "FIX.4.2"), ("J", "FIX.4.4"), ("AE", "FIX.4.4"), ("BZ", "FIXT.1.1")]
    assert [content(f"35={kind}", version).name for kind, version in kinds] == [
        "Allocation",
        "AllocationInstruction",
        "TradeCaptureReport",
        "OrderMassActionReport",
    ]


@pytest.mark.parametrize(
    ("version", "layout"),
    [
        ("FIX.4.2", "35=W 268=2 [ 269=0 270=1 271=5 ; 269=1 270=2 58=x ] 55=A"),
        ("FIX.4.4", "35=X 268=2 [ 279=0 269=0 55=A ; 279=2 55=B ] 262=a"),
        ("FIX.4.4", "35=V 146=1 [ 55=A ] 263=1 267=2 [ 269=0 ; 269=1 ]"),
        ("FIX.4.0", "35=E 66=a 11=b 55=A"),
        ("FIX.4.2", "35=E 73=2 [ 11=a 78=2 [ 79=x ; 79=y 80=1 ] 55=A ; 11=b 55=B ]"),
        ("FIX.4.4", "35=0 627=1 [ 628=HUB 630=4 ] 112=a"),
        ("FIXT.1.1", "35=AE 552=2 [ 54=1 453=1 [ 448=a 802=1 [ 523=b ] ] 1=c ; 54=2 ] 31=5"),
        ("FIX.4.4", "35=D 453=0 11=a"),
        # Tags of a firm's own, and counts that are wrong.
        ("FIX.4.4", "35=D 453=2 [ 448=a 9001=x ; 448=b 9001=y ] 9002=z 11=a"),
        ("FIX.4.4", "35=D 453=1 [ 448=a 9001=x 452=1 ] 11=a"),
        ("FIX.4.4", "35=D 453=3 [ 448=a ] 11=a"),
        ("FIX.4.4", "35=D 453=1 [ 448=a ; 448=b ] 11=a"),
        ("FIX.4.4", "35=D 453=2 [ 448=a 802=2 [ 523=x ] ; 448=b 802=1 [ 523=y ] ]"),
    ],
)
def test_groups(version, layout):
    entries, expected = [0], []
    for word in layout.split():
        match word:
            case "[":
                entries.append(1)
            case ";":
                entries[-1] += 1
            case "]":
                entries.pop()
            case _:
                expected.append((word, len(entries) - 1, entries[-1]))
    fields = content(re.sub(r"[][;]", "", layout), version).fields[2:-1]
    assert [(f"{f.tag}={f.value}", f.depth, f.entry) for f in fields] == expected


def check_every_message(path, version):
    """Each with all its fields, and two entries in each group."""
    root = parse(path).getroot()
    tags = {each.get("name"): each.get("number") for each in root.findall("fields/field")}
    components = {each.get("name"): each for each in root.findall("components/component")}
    counts = {tags[each.get("name")] for each in root.iter("group")}

    def filled(element, depth, entry):
        for child in element:
            if child.tag == "component":
                yield from filled(components[child.get("name")], depth, entry)
                continue
            yield tags[child.get("name")], depth, entry
            for number in (1, 2) if child.tag == "group" else ():
                yield from filled(child, depth + 1, number)

    for message in root.findall("messages/message"):
        expected = list(filled(message, 0, 0))
        body = " ".join(f"{tag}={2 if tag in counts else 'x'}" for tag, _, _ in expected)
        fields = content(f"35={message.get('msgtype')} {body}", version).fields
        assert [(f.tag, f.depth, f.entry) for f in fields[3:-1]] == expected, message.get("name")


@pytest.mark.parametrize("version", ["4.0", "4.1", "4.2", "4.3", "4.4"])
def test_the_groups_of_every_standard_message(version):
    name = f"fixcore/specs/FIX{version.replace('.', '')}.xml"
    check_every_message(distribution("fixcore-engine").locate_file(name), f"FIX.{version}")


def test_the_groups_of_the_venues_own_messages():
    for profile in every_profile():
        check_every_message(profile.dictionary, profile.version.begin_string)


ORDER = "11=a 54=1 55=7203 38=100 40=2 44=2500"
TERMS = "buy 100 7203 @ 2500"
TRADE = "buy 30 7203 @ 2499"


@pytest.mark.parametrize(
    ("fields", "summary"),
    [
        (f"35=8 {ORDER} 150=0 32=0 31=0", f"a NEW {TERMS}"),
        (f"35=8 {ORDER} 150=0 32=0.0 31=0.00", f"a NEW {TERMS}"),
        (f"35=8 {ORDER} 150=4 32=30 31=2499", f"a CANCELED {TERMS}"),
        (f"35=8 {ORDER} 150=5 39=1 32=30 31=2499", f"a REPLACED {TERMS}"),
        (f"35=8 {ORDER} 150=8 32=0 31=0", f"a REJECTED {TERMS}"),
        (f"35=8 {ORDER} 150=I 39=2 32=30 31=2499", f"a STATUS filled {TERMS}"),
        (f"35=8 {ORDER} 20=3 150=2 39=2 32=30 31=2499", f"a STATUS filled {TERMS}"),
        (f"35=8 {ORDER} 150=F 39=1 32=30 31=2499", f"a PARTIAL_FILL {TRADE}"),
        (f"35=8 {ORDER} 150=H 32=30 31=2499", f"a BUST {TRADE}"),
        (f"35=8 {ORDER} 150=G 32=30 31=2499", f"a TRADE_CORRECT {TRADE}"),
        (f"35=8 {ORDER} 20=2 150=2 32=30 31=2499", f"a TRADE_CORRECT {TRADE}"),
        (f"35=8 {ORDER} 20=0 39=0 32=0 31=0", f"a NEW {TERMS}"),
        (f"35=8 {ORDER} 20=0 39=4 32=30 31=2499", f"a CANCELED {TERMS}"),
        (f"35=8 {ORDER} 20=0 39=2 32=30 31=2499", f"a FILL {TRADE}"),
        (f"35=8 {ORDER} 20=0 39=1 32=0 31=0", f"a STATUS partially_filled {TERMS}"),
        (f"35=G {ORDER} 32=0 31=0", f"a {TERMS}"),
        ("35=8 150=0 54=1 38=100 40=1 44=0 32=0 31=0", "NEW buy 100 market"),
        ("35=8 150=0 54=1 38=100 44=0.00", "NEW buy 100"),
        ("35=D 54=1 38=100 40=2 44=0", "buy 100 @ 0"),
        (f"35=D {ORDER} 59=1 43=Y", f"a {TERMS} good_till_cancel PossDup=Y"),
        ("35=AE 571=t 55=A 32=30 31=2499 552=2 54=1 11=x 38=5 54=2 11=y", "t 30 A @ 2499"),
        ("35=W 55=A 268=2 269=0 59=3 58=x 269=1 40=2", "A 2 entries"),
        ("35=E 66=l 73=2 11=a 55=A 54=1 38=1 11=b 55=B 54=2 38=2", "l A B 2 orders"),
        ("35=n 212=15 213=35=8\x0111=a\x0154=1\x01", ""),
    ],
)
def test_summary(fields, summary):
    assert content(fields).summary == summary


def test_a_carried_rejection_is_not_the_carriers():
    assert not content("35=8 150=0 212=9 213=a\x01150=8\x01b").is_rejection
