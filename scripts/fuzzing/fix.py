"""FIX as it comes from a socket."""

from jpvenue.logs.entries import content_json
from jpvenue.logs.fix_content import FixContent
from jpvenue.protocols.fix import codec, logon, routing, sanitize, stale
from jpvenue.protocols.fix import requests as fix_requests
from jpvenue.protocols.fix.market import requests as market_requests
from jpvenue.protocols.fix.parsing import Unanswerable
from jpvenue.protocols.fix.reports import Reject
from jpvenue.protocols.fix.versions import EVERY, VERSIONS, Version
from jpvenue.protocols.refusal import Refused
from scripts.fuzzing.target import PASSWORD, Target, check_hidden
from scripts.fuzzing.trading import NOW, check_encoding, engine_for, execute


def fix_framing(data: bytes) -> None:
    frames = codec.split(data, 1000)
    assert sum(map(len, [*frames.messages, *frames.garbled, frames.rest])) == len(data)
    for message in frames.messages + frames.garbled:
        check_hidden(content_json(FixContent(message)), message, rb"\x01554=")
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
    engine = engine_for(market)
    for line in data.split(b"\n"):
        message = sanitize.read(wrapped(line))
        if isinstance(message, sanitize.Message) and message.kind == "A":
            _log_on(message, version, line)
        if not isinstance(message, sanitize.Message) or message.kind not in version.requests:
            continue
        try:
            if message.kind in market_requests.TYPES:
                _inquire(market_requests.Inquiry(message, engine.markets[market]))
                continue
            route = routing.way_back(message.fields)
            stale.is_stale(message.fields, NOW, (), has_ordered_today=False)
            execute(engine, fix_requests.to_command(message, version, "S", "agency", route, None))
        except Unanswerable as error:
            check_encoding(Reject(1, error.tag, message.kind, error.reason, error.text))


def _log_on(message: sanitize.Message, version: Version, line: bytes) -> None:
    check_hidden(content_json(FixContent(wrapped(line))), line, rb"\x01554=")
    try:
        logon.check_address(message, VERSIONS["4.2"], "VENUE")
        logon.check_form(message, NOW)
        logon.check_numbers(message, next_out=5, must_reset_from=9)
        logon.clock_skew(message, NOW)
        logon.check_application(message, version)
    except Refused as refusal:
        check_hidden(refusal, line, rb"\x01554=")


def _inquire(inquiry: market_requests.Inquiry) -> None:
    readings = [inquiry.mode, inquiry.market_data, inquiry.listing, inquiry.check_market]
    for read in [inquiry.selection] if inquiry.kind in "xc" else readings:
        try:
            read()
        except market_requests.Decline as why:
            check_encoding(inquiry.declined(why))


def wrapped(line: bytes) -> bytes:
    return codec.wrap(line.decode("latin-1") + "\x01", "FIX.4.2")


FIELDS = (
    b"35=D|11=a|55=7203|54=1|38=100|40=2|44=2500.5|59=0|18=x|1=me|544=2|8214=1|354=2|355=ab\n"
    b"35=G|11=b|41=a|38=200|40=2|44=2501\n35=D|11=c|55=7203|54=2|38=100|40=1|110=1|22=4|48=X\n"
    b"35=H|11=a\n35=F|11=d|41=b|43=Y|122=20261221-01:00:00.000|50=desk|115=fund\n"
    b"35=D|11=e|55=7203|54=1|38=100|40=2|44=2500|453=2|448=a|447=D|452=3|802=1|523=b|803=1|448=c\n"
    b"35=AF|584=s|585=7\n35=q|11=f|530=1|55=7203|54=2\n35=x|320=l|559=0|55=X\n35=e|324=e|263=1\n"
    b"35=V|262=v|263=1|264=5|265=1|267=2|269=0|269=1|146=1|55=7203|336=pts"
).replace(b"|", b"\x01")
MESSAGES = b"".join(map(wrapped, FIELDS.split(b"\n")))
_LOGON = (
    b"35=A|49=S|56=VENUE|34=2|52=20261221-01:00:00.000|98=0|108=30|141=N|789=3|1137=9|554=%b|553=S"
    % PASSWORD
).replace(b"|", b"\x01")

FRAMING = Target(fix_framing, [MESSAGES, wrapped(_LOGON)])
REQUESTS = Target(fix_fields, [FIELDS, _LOGON])
