"""Logs from elsewhere, as `decode` and `replay` read them."""

from collections.abc import Iterable
from contextlib import suppress

from jpvenue.config.load import config_from
from jpvenue.errors import UsageError
from jpvenue.logs.entries import content_json
from jpvenue.logs.foreign.reader import Found, messages_in
from jpvenue.logs.foreign.sources import lines_of
from jpvenue.replay.setting import setting_for
from jpvenue.replay.tape import read_tape
from jpvenue.replay.transcribe import Transcriber
from jpvenue.scenario.script import Script, as_yaml, load_script
from scripts.fuzzing.fix import MESSAGES, wrapped
from scripts.fuzzing.target import PASSWORD, Target, check_hidden, scratch_file


def log_decoder(data: bytes) -> None:
    with suppress(UsageError):
        lines = list(lines_of(str(scratch_file("log", data))))
        for found in messages_in(lines):
            if isinstance(found, Found):
                shown = found.prefix, found.problems, content_json(found.content)
                _check_hidden(shown, lines)


def replay(data: bytes) -> None:
    """Whatever a log becomes, it must be a scenario that loads, on a config that does."""
    try:
        tape = read_tape([str(path := scratch_file("log", data))])
    except UsageError:
        return
    setting = setting_for(tape, None)
    text = as_yaml(Script(path, "log", setting.config, Transcriber(tape, setting).steps()))
    _check_hidden(text, lines_of(str(path)))
    path = scratch_file("scenario", text.encode())
    config_from(load_script(path).config, path)


def _check_hidden(output: object, lines: Iterable[bytes]) -> None:
    """By the lines, since the bytes of a UTF-16 file show neither a password nor its tag."""
    check_hidden(output, b"\n".join(lines), rb"[\x01|]554=")


_INNER = wrapped(b"35=A\x01554=%b\x0195=3\x0196=a\x01b" % PASSWORD)
_CARRIER = wrapped(b"35=n\x01212=%d\x01213=%b\x0158=a b" % (len(_INNER), _INNER))
_LOG = b"".join(
    b"8=FIX.4.2|9=0|%b|55=7203|60=20261221-01:00:00|10=000|\n" % fields
    for fields in (
        b"35=A|49=C|554=" + PASSWORD,
        b"35=D|49=C|11=a|54=1|38=300|40=2|44=2500|59=3",
        b"35=8|56=C|11=a|37=1|17=1|150=0",
        b"35=8|56=C|11=a|37=1|17=2|150=1|32=100|31=2499",
        b"35=8|56=C|11=a|37=1|17=3|20=1|19=2",
        b"35=G|49=C|11=b|41=a|38=200|44=9",
        b"35=9|56=C|11=b|41=a|58=PRICE_LIMIT: 9 is outside 2000-3000",
    )
)
_COPIES = [
    *(b"10:00 : " + MESSAGES.replace(b"\x01", s) for s in (b"|", b"^A")),
    *(_CARRIER.replace(b"\x01", s) for s in (b"\x01", b"|", b" ", b"\n", b"\\u0001", b"%01")),
    *(
        end.join(_CARRIER[at : at + 30] for at in range(0, len(_CARRIER), 30))
        for end in (b"\n> ", b"=\n")
    ),
    _LOG.decode().encode("utf-16"),
]

DECODER = Target(log_decoder, _COPIES)
REPLAY = Target(replay, [_LOG])
