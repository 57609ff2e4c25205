import json

import pytest

from jpvenue.logs.foreign import messages_in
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
    first, second = messages_in(line.decode("cp932").encode() if pasted else line)
    assert first.problems == second.problems == []
    assert first.prefix == prefix.decode().strip(" :")
    shown = [field[1:] for field in first.content.fields[4:6]]
    assert shown == [("Side", "2", "SELL"), ("Text", "東京ポ", "")]


def test_a_wrong_length_and_checksum_are_pointed_out():
    [found] = messages_in(b"8=FIX.4.2|9=6|35=0|10=000|")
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
