"""Each target takes any bytes, and raises only if the code under it has a fault."""

import tempfile
from contextlib import suppress
from pathlib import Path

import msgspec

from jpvenue.config.load import config_from, load_config
from jpvenue.core import commands, events
from jpvenue.core.engine import Engine
from jpvenue.core.reference import Instrument, Participant, Trader
from jpvenue.errors import UsageError
from jpvenue.journal.records import Step
from jpvenue.logs.entries import content_json
from jpvenue.logs.fix_content import FixContent
from jpvenue.logs.foreign.reader import Found, messages_in
from jpvenue.logs.messages import OuchContent
from jpvenue.markets import new_engine
from jpvenue.markets.start.offline import run_auction
from jpvenue.protocols.book_ids import BookIds
from jpvenue.protocols.fix import codec, routing, sanitize, stale
from jpvenue.protocols.fix import replies as fix_replies
from jpvenue.protocols.fix import requests as fix_requests
from jpvenue.protocols.fix.market import requests as market_requests
from jpvenue.protocols.fix.parsing import Unanswerable
from jpvenue.protocols.fix.profiles import every_profile
from jpvenue.protocols.fix.reports import Reject, Report
from jpvenue.protocols.fix.translation import translated
from jpvenue.protocols.fix.versions import EVERY, VERSIONS
from jpvenue.protocols.ouch import messages as ouch
from jpvenue.protocols.ouch import replies
from jpvenue.protocols.ouch import requests as ouch_requests
from jpvenue.protocols.soup import packets
from jpvenue.replay.setting import setting_for
from jpvenue.replay.tape import read_tape
from jpvenue.replay.transcribe import Transcriber
from jpvenue.scenario.script import Script, as_yaml, load_script

_NOW = 1_797_814_800 * 10**9  # 10:00 on a business day
_PROFILES = every_profile()
_SCRATCH = tempfile.TemporaryDirectory()
_FILE = Path(_SCRATCH.name) / "input"


def _engine(market: str) -> Engine:
    engine = new_engine()
    for command in (
        commands.AdmitParticipant(Participant("P", margin=True)),
        commands.AdmitTrader(Trader("S", "P", market)),
        commands.ListInstrument(Instrument("7203", market, 250_000)),
    ):
        engine.execute(command, _NOW)
    return engine


def _execute(engine: Engine, command: commands.Command) -> list[events.Event]:
    """Whatever the engine is told, the journal must be able to store and read back."""
    step = Step(_NOW, command, engine.execute(command, _NOW))
    assert msgspec.msgpack.decode(msgspec.msgpack.encode(step), type=Step) == step
    for event in step.events:
        reports: list[Report] = [report for _, report in fix_replies.executions(event)]
        if isinstance(event, events.ChangeRejected):
            reports.append(fix_replies.cancel_reject(event))
        if isinstance(event, events.MassCancelAnswered):
            reports.append(fix_replies.mass_cancel_report(event))
        for report in reports:
            _check_encoding(report)
    return step.events


def _check_encoding(report: object) -> None:
    """In every profile that has it, and as the others would send it on."""
    for profile in _PROFILES:
        if (layout := profile.layouts.get(type(report))) is not None:
            body, begin_string = layout.encode(report), profile.version.begin_string
            body += translated(_PROFILES[len(body) % 6], begin_string, layout.type, body) or ""
            for tag, value in codec.pairs(body):
                assert (tag.isdigit(), bool(value), value.isascii(), value.isprintable()) == (
                    True,
                ) * 4


def fix_framing(data: bytes) -> None:
    frames = codec.split(data, 1000)
    assert sum(map(len, [*frames.messages, *frames.garbled, frames.rest])) == len(data)
    for message in frames.messages + frames.garbled:
        content_json(FixContent(message))
    for message in frames.messages:
        if isinstance(read := sanitize.read(message), sanitize.Message):
            copy = read.sanitized.encode("ascii")
            assert codec.split(copy, 2000).messages == [copy]


def fix_fields(data: bytes) -> None:
    """One message's fields on each line, put in a right envelope."""
    market, version = (
        ("pts", "start", "exchange")[len(data) % 3],
        VERSIONS[EVERY[len(data) // 3 % 3]],
    )
    engine = _engine(market)
    for line in data.split(b"\n"):
        message = sanitize.read(_wrapped(line))
        if not isinstance(message, sanitize.Message) or message.kind not in version.requests:
            continue
        try:
            if message.kind in market_requests.TYPES:
                _inquire(market_requests.Inquiry(message, engine.markets[market]))
                continue
            route = routing.way_back(message.fields)
            stale.is_stale(message.fields, _NOW, (), has_ordered_today=False)
            _execute(engine, fix_requests.to_command(message, version, "S", "agency", route, None))
        except Unanswerable as error:
            _check_encoding(Reject(1, error.tag, message.kind, error.reason, error.text))


def _inquire(inquiry: market_requests.Inquiry) -> None:
    readings = [inquiry.mode, inquiry.market_data, inquiry.listing, inquiry.check_market]
    for read in [inquiry.selection] if inquiry.kind in "xc" else readings:
        try:
            read()
        except market_requests.Decline as why:
            _check_encoding(inquiry.declined(why))


def _wrapped(line: bytes) -> bytes:
    return codec.wrap(line.decode("latin-1") + "\x01", "FIX.4.2")


def soup_and_ouch(data: bytes) -> None:
    engine = _engine("pts")
    books, control = BookIds(engine.markets["pts"]), True
    while control:
        messages, control, data, _ = packets.split(data, ouch.INBOUND)
        if control and control[0] == packets.LOGIN:
            with suppress(ValueError):
                packets.Login.decode(control[1])
        for message in messages:
            content_json(OuchContent(message, inbound=True))
            command = {
                b"O": lambda m: ouch_requests.enter(m, "S", 0, books, None),
                b"U": lambda m: ouch_requests.replace(m, "S", None),
                b"X": lambda m: ouch_requests.cancel(m, "S"),
            }[message[:1]](message)
            for event in _execute(engine, command):
                if isinstance(event, events.OrderAccepted):
                    ouch.OUTBOUND.decode(replies.accepted(event, message, False))
                elif isinstance(event, events.OrderReplaced):
                    ouch.OUTBOUND.decode(replies.replaced(event, b"7203", False))


def log_decoder(data: bytes) -> None:
    for found in messages_in(data.split(b"\n")):
        if isinstance(found, Found):
            content_json(found.content)


def replay(data: bytes) -> None:
    """Whatever a log becomes, it must be a scenario that loads, on a config that does."""
    _FILE.write_bytes(data)
    try:
        tape = read_tape([str(_FILE)])
    except UsageError:
        return
    setting = setting_for(tape, None)
    steps = Transcriber(tape, setting).steps()
    _FILE.write_text(as_yaml(Script(_FILE, "log", setting.config, steps)), "utf-8")
    config_from(load_script(_FILE).config, _FILE)


def files(data: bytes) -> None:
    _FILE.write_bytes(data)
    with suppress(UsageError):
        run_auction(_FILE, 100_000, "real_estate")
    if b"password_file" not in data:  # which would have it read whatever path came up
        with suppress(UsageError):
            load_config(_FILE)


_FIELDS = (
    b"35=D|11=a|55=7203|54=1|38=100|40=2|44=2500.5|59=0|18=x|1=me|544=2|8214=1|354=2|355=ab\n"
    b"35=G|11=b|41=a|38=200|40=2|44=2501\n35=D|11=c|55=7203|54=2|38=100|40=1|110=1|22=4|48=X\n"
    b"35=H|11=a\n35=F|11=d|41=b|43=Y|122=20261221-01:00:00.000|50=desk|115=fund\n"
    b"35=D|11=e|55=7203|54=1|38=100|40=2|44=2500|453=2|448=a|447=D|452=3|802=1|523=b|803=1|448=c\n"
    b"35=AF|584=s|585=7\n35=q|11=f|530=1|55=7203|54=2\n35=x|320=l|559=0|55=X\n35=e|324=e|263=1\n"
    b"35=V|262=v|263=1|264=5|265=1|267=2|269=0|269=1|146=1|55=7203|336=pts"
).replace(b"|", b"\x01")
_MESSAGES = b"".join(map(_wrapped, _FIELDS.split(b"\n")))
_INNER = _wrapped(b"35=A\x01554=pw\x0195=3\x0196=a\x01b")
_CARRIER = _wrapped(b"35=n\x01212=%d\x01213=%b\x0158=a b" % (len(_INNER), _INNER))
_OUCH = (
    ouch.Enter(1, "ref", "B", 100, "7203", price=25000),
    ouch.Replace(1, 2, 200, 25001),
    ouch.Cancel(2),
)
_CONFIG = (
    b"clock: {mode: manual, start: 2026-12-21T10:00}\nparticipants: [&p {id: P}]\n"
    b"sessions: [{id: S, participant: P, allow: [10.0.0.0/8]}]\nfees: {basis_points: {pts: 1}}\n"
    b"instruments:\n- {symbol: B, market: start, kind: bond, coupon_percent: 1, issue_price: 99,\n"
    b"   coupon_dates: [03-24], issue_date: 2026-03-24, maturity: 2029-03-24}\n"
)
_LOG = b"".join(
    b"8=FIX.4.2|9=0|%b|55=7203|60=20261221-01:00:00|10=000|\n" % fields
    for fields in (
        b"35=D|49=C|11=a|54=1|38=300|40=2|44=2500|59=3",
        b"35=8|56=C|11=a|37=1|17=1|150=0",
        b"35=8|56=C|11=a|37=1|17=2|150=1|32=100|31=2499",
        b"35=8|56=C|11=a|37=1|17=3|20=1|19=2",
        b"35=G|49=C|11=b|41=a|38=200|44=9",
        b"35=9|56=C|11=b|41=a|58=PRICE_LIMIT: 9 is outside 2000-3000",
    )
)
# Each target, with the valid inputs that mutation starts from.
TARGETS = {
    "fix-framing": (fix_framing, [_MESSAGES]),
    "fix-fields": (fix_fields, [_FIELDS]),
    "soup-and-ouch": (
        soup_and_ouch,
        [
            packets.Login("S", "").encode()
            + b"".join(packets.packet(packets.DATA, m.encode()) for m in _OUCH)
        ],
    ),
    "log-decoder": (
        log_decoder,
        [
            *(b"10:00 : " + _MESSAGES.replace(b"\x01", s) for s in (b"|", b"^A")),
            *(_CARRIER.replace(b"\x01", s) for s in (b"\x01", b" ", b"\n", b"\\u0001")),
            *(
                end.join(_CARRIER[at : at + 30] for at in range(0, len(_CARRIER), 30))
                for end in (b"\n> ", b"=\n")
            ),
        ],
    ),
    "replay": (replay, [_LOG]),
    "files": (files, [_CONFIG, b'id,side,price,quantity\na,buy,"1,001",5\nb,sell,,5\n']),
}
