import gzip
import json

import pytest

from jpvenue.cli.decode import decode
from jpvenue.errors import UsageError
from jpvenue.logs.foreign.reader import messages_in
from jpvenue.protocols.fix.codec import wrap
from tests.support.wire import jpvenue

# In Shift-JIS, the second byte of ポ is a vertical bar.
MESSAGE = wrap(
    "35=D\x0111=a\x0154=2\x0158=" + "東京ポ".encode("cp932").decode("latin-1") + "\x01", "FIX.4.2"
)


@pytest.mark.parametrize("separator", [b"\x01", b"|", b"^A"])
@pytest.mark.parametrize("prefix", [b"", b"20261221-01:00:00.000 : ", b"[INFO] in: "])
@pytest.mark.parametrize("pasted", [False, True])
def test_however_it_was_logged(separator, prefix, pasted):
    line = prefix + MESSAGE.replace(b"\x01", separator) * 2 + b"\r\n"
    first, second = messages_in([line.decode("cp932").encode() if pasted else line])
    assert first.problems == second.problems == []
    assert first.prefix == prefix.decode().strip(" :")
    shown = [field[1:] for field in first.content.fields[4:6]]
    assert shown == [("Side", "2", "SELL", 0, 0), ("Text", "東京ポ", "", 0, 0)]


def test_a_wrong_length_and_checksum_are_pointed_out():
    [found] = messages_in([b"8=FIX.4.2|9=6|35=0|10=000|"])
    assert found.problems == [
        "BodyLength (9) is 6, but the body has 5 bytes",
        "CheckSum (10) is 000, but should be 162",
    ]


def test_the_command_takes_text_a_file_or_standard_input(tmp_path):
    text = "8=FIX.4.2|9=20|35=A|554=hunter2|"
    (tmp_path / "broker.log").write_text(f"noise\n{text}\n", encoding="utf-16")
    for result in (
        jpvenue("decode", "--json", text),
        jpvenue("decode", "--json", tmp_path / "broker.log"),
        jpvenue("decode", "--json", input=text),
    ):
        assert json.loads(result.stdout)["name"] == "Logon"
        assert "hunter2" not in result.stdout
    assert jpvenue("decode", input="nothing here").returncode == 2


HEARTBEAT = "8=FIX.4.2|9=5|35=0|10=161|"


def test_lines_that_could_not_be_decoded_are_listed_but_not_shown(capsys):
    run_on = "8=FIX.4.29=535=A554=hunter210=000"
    decode(["\n".join([run_on, HEARTBEAT, "prose", run_on, run_on])], "line")
    assert capsys.readouterr() == (
        "line 2: Heartbeat\n",
        "jpvenue: warning: the text: 3 lines look like FIX but could not be decoded:"
        " lines 1, 4-5\n",
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_ending(tmp_path, capsys, encoding, ending):
    (log := tmp_path / "day=1.log").write_bytes(
        f"{HEARTBEAT}{ending * 2}{HEARTBEAT}".encode(encoding)
    )
    decode([str(log)], "line")
    assert capsys.readouterr() == ("line 1: Heartbeat\nline 3: Heartbeat\n", "")


def test_text_is_not_taken_for_a_file_name(capsys):
    decode([f'"{HEARTBEAT}"'], "line")
    decode(HEARTBEAT.split("|")[:-1], "line")
    assert capsys.readouterr().out == 'line 1: " Heartbeat\nline 1: Heartbeat\n'


def test_a_compressed_log_is_refused_as_one(tmp_path):
    (log := tmp_path / "fix.log.gz").write_bytes(gzip.compress(HEARTBEAT.encode()))
    with pytest.raises(UsageError, match="is an archive"):
        decode([str(log)])


@pytest.mark.parametrize("options", [("full",), ("line",), ("raw",), ("full", True)])
def test_no_control_character_is_printed(capsys, options):
    decode(["\x1b[2J 8=FIX.4.2|9=\x07|35=\x1b|58=\x9b\x7f\u202e|10=000|"], *options)
    assert capsys.readouterr().out.replace("\n", "").isprintable()


def test_the_full_view_indents_each_entry(capsys):
    decode(["8=FIX.4.4|9=0|35=D|453=2|448=a|802=1|523=x|448=b|802=1|523=y|11=c|10=000|"])
    assert capsys.readouterr().out.splitlines()[4:16] == [
        "    453 NoPartyIDs               2",
        "      entry 1",
        "        448 PartyID                  a",
        "        802 NoPartySubIDs            1",
        "          entry 1",
        "            523 PartySubID               x",
        "      entry 2",
        "        448 PartyID                  b",
        "        802 NoPartySubIDs            1",
        "          entry 1",
        "            523 PartySubID               y",
        "     11 ClOrdID                  c",
    ]
