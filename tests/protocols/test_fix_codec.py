import simplefix
from hypothesis import given
from hypothesis import strategies as st

from jpvenue.protocols.fix import codec
from jpvenue.protocols.fix.masking import masked

MESSAGES = [codec.wrap(f"35=D\x0111={'x' * size}\x01", "FIX.4.2") for size in (1, 30, 600)]


@given(st.binary(max_size=700) | st.integers(0, 700).map(lambda size: b"\xff" * size))
def test_the_checksum_is_the_sum_of_the_bytes(data):
    assert codec.checksum(data) == sum(data) % 256


def test_wrap_agrees_with_simplefix():
    message = simplefix.FixMessage()
    for tag, value in ((8, "FIX.4.2"), (35, "D"), (11, "x")):
        message.append_pair(tag, value)
    assert message.encode() == MESSAGES[0]


@given(st.lists(st.sampled_from([*MESSAGES, b"junk", b"8=FIX.4.2\x019=x\x01"])), st.integers(1, 90))
def test_whole_messages_are_found_however_the_bytes_arrive(parts, size):
    data, rest, found = b"".join(parts), b"", []
    for start in range(0, len(data), size):
        frames = codec.split(rest + data[start : start + size], 1000)
        rest, found = frames.rest, found + frames.messages
    assert found == [part for part in parts if part in MESSAGES]


def test_a_data_field_cannot_smuggle_tags():
    assert codec.fields("54=1\x01354=6\x01355=x\x0154=2\x01")["54"] == "1"


def test_an_encrypted_password_is_masked_like_any_other():
    logon = b"35=A\x011401=3\x011402=a\x01b\x011404=c\x0198=0\x01"
    assert masked(logon) == b"35=A\x011401=3\x011402=***\x011404=***\x0198=0\x01"
