"""Quick seeded versions of scripts/fuzz."""

import random

import pytest

from jpvenue.protocols.fix.codec import wrap
from scripts.fuzzing import logs
from scripts.fuzzing.fix import FIELDS
from scripts.fuzzing.target import PASSWORD
from scripts.fuzzing.targets import TARGETS
from tests.support.rig import Rig
from tests.support.strict_client import VERSIONS, StrictClient, request
from tests.support.wire import ORDER, dial, logon_bytes, read_to_end

SPLINTERS = [b"\x01", b"=", b"\x00", b"\xff", b"\x93", b"-1", b"9" * 30, b"\n", b"|", b"354=", b"."]


def mutated(chance, data):
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(data) + 1)
        piece = chance.choice(
            [*SPLINTERS, chance.randbytes(1), data[chance.randrange(at + 1) :][:12], b""]
        )
        data = data[:at] + piece + data[at + chance.choice([0, 1, 1, 5]) :]
    return data


@pytest.mark.parametrize("name", TARGETS)
def test_no_input_breaks_a_parser(name):
    chance, (target, seeds, runs) = random.Random(name), TARGETS[name]
    for _ in range(runs):
        target(mutated(chance, chance.choice(seeds)))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_shown_password_is_a_finding_only_if_the_log_labels_it(encoding, monkeypatch):
    def log(tag):
        return f"8=FIX.4.2|9=0|35=A|{tag}={PASSWORD.decode()}|10=000|\n".encode(encoding)

    monkeypatch.setattr(logs, "content_json", lambda content: PASSWORD)
    logs.log_decoder(log(58) + b"|554=" + PASSWORD)
    with pytest.raises(AssertionError, match="a password is shown"):
        logs.log_decoder(log(554))


def test_no_message_breaks_the_venue(venue):
    chance, bystander = random.Random(1), venue.fix("B")
    bodies = [
        *FIELDS.split(b"\n"),
        b"35=2\x017=1\x0116=0",
        b"35=4\x01123=Y\x0136=9",
        b"35=3\x0145=1",
        b"35=A\x0198=0\x01108=0",
    ]
    for _ in range(60):
        logon = logon_bytes("A", extra={141: "Y"})
        header = logon[logon.index(b"49=") : logon.index(b"98=")]
        with dial(venue) as line:
            line.sendall(logon)
            for number in range(2, 22):
                kind, _, body = chance.choice(bodies).partition(b"\x01")
                numbered = header.replace(b"34=1", b"34=%d" % number)
                line.sendall(
                    wrap(
                        (kind + b"\x01" + numbered + mutated(chance, body) + b"\x01").decode(
                            "latin-1"
                        ),
                        "FIX.4.2",
                    )
                )
            line.shutdown(1)
            read_to_end(line)
    assert bystander.order("7203", "buy", ORDER[38], 2000)[150] == "0"
    assert venue.fix("A").order("7203", "buy", ORDER[38], 2000)[150] == "0"


@pytest.mark.parametrize("version", VERSIONS)
def test_no_request_draws_an_answer_that_a_stock_engine_would_reject(version):
    chance = random.Random(version)
    with Rig({"fix_version": version, "dialect": "plain"}) as rig:
        client, heard = StrictClient(rig, "A"), set()
        for _ in range(500):
            if chance.random() < 0.05:
                client.send("V", request("whole", ["7203"]))
                client.send("D", {11: f"good{chance.random()}", **ORDER})
            kind, _, body = chance.choice(FIELDS.split(b"\n")).partition(b"\x01")
            number = client.encoder.next_out
            client.send(kind[3:].decode(), {21: b"1\x01" + mutated(chance, body)})
            if rig.numbers.next_in == number or not client.wire.is_open:  # it was garbled
                client.wire.cut()
                client = StrictClient(rig, "A")
            heard |= {message.type for message in client.read()}
        assert heard >= {"3", "8", "9", "W", "X", "Y"}
